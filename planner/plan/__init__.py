"""`compute`: the only place that joins the stages, and the plan that it returns."""

from planner.plan.compute import compute
from planner.plan.plan import Note, Plan
from planner.plan.table import Column, Table

__all__ = ["Column", "Note", "Plan", "Table", "compute"]
