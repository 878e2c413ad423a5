"""Run many methods on many instances, and compare them as the paper does. docs/study.md describes `run_study`."""

from fsiw_engine.study.running import run_study

__all__ = ["run_study"]
