"""The way to an interesting state, in small given worlds."""

from pyndr import State
from pyndr.exploration.routes import RESTART, TRY, Routes
from pyndr.logic.facts import Action

HOME, HALL, PIT, PRIZE = (State(name) for name in ("home", "hall", "pit", "prize"))
LEAP, WALK = Action("leap", ()), Action("walk", ())


def routes(moves, interests, start=None):
    def moves_of(states):
        return [moves.get(state, {}) for state in states]

    return Routes(moves_of, lambda state: interests.get(state, 0.01), start)


def test_it_takes_the_long_way_round_a_dead_end():
    moves = {HOME: {LEAP: {PRIZE: 0.7, PIT: 0.3}, WALK: {HALL: 1}}, HALL: {WALK: {PRIZE: 1}}}
    assert routes(moves, {PRIZE: 1}).step(HOME) == WALK


def test_it_persists_with_an_action_that_seldom_works():
    moves = {HOME: {LEAP: {PRIZE: 0.04, HOME: 0.96}}}
    assert routes(moves, {PRIZE: 1, HOME: 0.35}).step(HOME) == LEAP


def test_it_starts_anew_only_where_that_is_possible():
    assert routes({}, {HOME: 1}, start=HOME).step(PIT) == RESTART
    assert routes({}, {HOME: 1}).step(PIT) == TRY


def test_it_moves_on_when_a_try_has_used_up_the_interest():
    interests = {PRIZE: 0.5, HOME: 1}
    search = routes({HOME: {WALK: {PRIZE: 1}}}, interests)
    assert search.step(HOME) == TRY
    interests[HOME] = 0.25
    assert search.step(HOME) == WALK
