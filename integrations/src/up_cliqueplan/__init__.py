"""cliqueplan as an engine of unified-planning."""

from unified_planning.environment import Environment, get_environment

from up_cliqueplan.engine import Cliqueplan

__all__ = ["Cliqueplan", "register"]


def register(environment: Environment | None = None) -> None:
    """Make the engine known as `cliqueplan`, by default in the global environment."""
    factory = get_environment(environment).factory
    if "cliqueplan" not in factory.engines:
        factory.add_engine("cliqueplan", __name__, Cliqueplan.__name__)
