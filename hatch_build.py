"""The build hook: compiles the translations, and puts the assets inside the wheel's `portal` package.

Run as a script, it only compiles the translations. Neither way needs gettext.
"""

from pathlib import Path
from typing import Any

import polib
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ASSET_FOLDERS = ("fixtures", "locale", "static", "templates")


def compile_translations(root: Path) -> None:
    for source in root.glob("locale/*/LC_MESSAGES/*.po"):
        polib.pofile(str(source)).save_as_mofile(str(source.with_suffix(".mo")))


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        compile_translations(root)
        if version == "editable":
            return  # The settings find the assets in the checkout.
        for folder in ASSET_FOLDERS:
            if (root / folder).is_dir():
                build_data["force_include"][str(root / folder)] = f"portal/assets/{folder}"


if __name__ == "__main__":
    compile_translations(Path(__file__).parent)
