"""Small changes to a schedule. Each is made in the chain's trial, and says whether it could be.

To add a move:

1. Write a `@compiled` function in this folder that takes the chain, and returns whether it has
   made a change. It changes only lines that it got from `open_line`: with `put_in`, `take_out` or
   `lengthen`, or else followed by `note_change`. It draws random numbers only from `randomness`.
   The step then lays the lines out, prices them, and keeps or forgets them.
2. Add a member for it to `Move` in `tuning.py`.
3. Give that member a share in `_WHOLE_ORDER_SHARES`, in `_AMOUNT_SHARES` or in both, also in
   `tuning.py`. A move without a share is never drawn, and one with less than 1/256 of all shares
   may not be.
4. Import the function here, and give it a branch in `make_move` above the last line. A member
   without a branch would be taken for `restore`.

The next search compiles again by itself.
"""

from mbptm.schedule.search.annealing.compiling import compiled
from mbptm.schedule.search.annealing.moves.blocks import relocate, restore, swap
from mbptm.schedule.search.annealing.moves.centres import rebook
from mbptm.schedule.search.annealing.moves.gates import go_on, toggle_gate
from mbptm.schedule.search.annealing.moves.lanes import change_lanes, trade_lanes
from mbptm.schedule.search.annealing.moves.minutes import remove, reorder, resize
from mbptm.schedule.search.annealing.moves.recutting import insert, move_lane, recut
from mbptm.schedule.search.annealing.moves.stretches import shift_stretch
from mbptm.schedule.search.annealing.randomness import random_below
from mbptm.schedule.search.annealing.records import Chain
from mbptm.schedule.search.tuning import Move


@compiled
def make_move(chain: Chain) -> bool:
    """Makes a move of a random kind. Says whether it found something to change."""
    move = chain.steering.moves[random_below(chain, len(chain.steering.moves))]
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
    if move == Move.SHIFT_STRETCH:
        return shift_stretch(chain)
    if move == Move.REORDER:
        return reorder(chain)
    if move == Move.TOGGLE_GATE:
        return toggle_gate(chain)
    if move == Move.GO_ON:
        return go_on(chain)
    if move == Move.REBOOK:
        return rebook(chain)
    return restore(chain)
