"""Looks up what the setups in a chain's pool make."""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.records import Chain, Node, SetupData


@compiled
def output_places(setup: SetupData) -> range:
    """Returns the places in `SetupPool.outputs` of what the setup makes, one for each product."""
    return range(setup.first_output, setup.first_output + setup.output_count)


@compiled
def film_of(chain: Chain, run: Node) -> int:
    """Returns the film of a run that is no gate."""
    return chain.setups.all[run.setup].film


@compiled
def rate_of(chain: Chain, setup: int, product: int) -> float:
    """Returns the ticks a minute that a setup makes of the product, or 0 if it makes none."""
    for output_place in output_places(chain.setups.all[setup]):
        output = chain.setups.outputs[output_place]
        if output.product == product:
            return output.rate
    return 0.0
