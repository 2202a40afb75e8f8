transition(['not-wet', on('7', 'würfel'), on('würfel', t), table(t)], pickup('würfel'), ['not-wet', on('würfel', t), table(t)]).
transition(['not-wet', on('7', 'würfel'), on('würfel', t), table(t)], pickup('7'), [table(t)]).
transition([colour(a) = red, size(a) = 1], give(a, 'BLOCK-A'), [colour(a) = red, owner(a) = 'BLOCK-A', size(a) = 3]).
transition([], pickup(a), [], [b]).
