"""Planners' files: bytes → cells → columns → numbers → `Batch`, and the exports."""
