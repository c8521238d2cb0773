"""Baseline: reads every cell of a workbook, in openpyxl's fastest way."""

import gc
import sys

from openpyxl import load_workbook

if __name__ == "__main__":
    gc.disable()
    book = load_workbook(sys.argv[1], read_only=True, data_only=True)
    print(sum(1 for _row in book.worksheets[0].iter_rows(values_only=True)))
