transition([], lift(a), [up(a)]).
