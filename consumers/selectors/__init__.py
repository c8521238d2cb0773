"""Reads of the registry."""

from consumers.selectors.registry import (
    assignments,
    category_counts,
    category_spans,
    find_point,
    id_ranges,
    own_records,
    point_named,
    points_matching,
    points_on,
    points_with_other_assignments,
    records_matching,
    supplier_throughout,
    supplies_within,
)

__all__ = [
    "assignments",
    "category_counts",
    "category_spans",
    "find_point",
    "id_ranges",
    "own_records",
    "point_named",
    "points_matching",
    "points_on",
    "points_with_other_assignments",
    "records_matching",
    "supplier_throughout",
    "supplies_within",
]
