"""Files made in the background and kept for their owner. Exporters are named in ``ISFU_EXPORTERS``."""
