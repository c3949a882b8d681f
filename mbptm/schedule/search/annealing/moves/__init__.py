"""Small changes to a schedule. Each is made in the chain's trial, and says whether it could be.

To add a move, write its function, name it in `Mix` in `tuning.py`, and call it in `make_move`.
"""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.dice import below
from mbptm.schedule.search.annealing.moves.blocks import relocate, restore, swap
from mbptm.schedule.search.annealing.moves.gates import go_on, toggle_gate
from mbptm.schedule.search.annealing.moves.lanes import change_lanes, trade_lanes
from mbptm.schedule.search.annealing.moves.minutes import remove, reorder, resize
from mbptm.schedule.search.annealing.moves.recutting import insert, move_lane, recut
from mbptm.schedule.search.annealing.records import Chain
from mbptm.schedule.search.tuning import Move


@compiled
def make_move(chain: Chain) -> bool:
    """Makes a move of a random kind. Says whether it found something to change."""
    move = chain.steering.moves[below(chain, len(chain.steering.moves))]
    if move == Move.RESIZE:
        return resize(chain)
    if move == Move.REMOVE:
        return remove(chain)
    if move == Move.INSERT:
        return insert(chain)
    if move == Move.RECUT:
        return recut(chain)
    if move == Move.MOVE_LANE:
        return move_lane(chain)
    if move == Move.CHANGE_LANES:
        return change_lanes(chain)
    if move == Move.TRADE_LANES:
        return trade_lanes(chain)
    if move == Move.RELOCATE:
        return relocate(chain)
    if move == Move.SWAP:
        return swap(chain)
    if move == Move.REORDER:
        return reorder(chain)
    if move == Move.TOGGLE_GATE:
        return toggle_gate(chain)
    if move == Move.GO_ON:
        return go_on(chain)
    return restore(chain)
