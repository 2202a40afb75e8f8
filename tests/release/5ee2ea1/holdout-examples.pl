transition([heads(c2)], flip_coupled, [], [c1]).
transition([], flip_coupled, [heads(c1), heads(c2)]).
transition([heads(c2)], flip_coupled, [], [c1]).
transition([], flip_coupled, [heads(c1), heads(c2)]).
