name(pyndr).
version('0.1.0').
title('Query, explain and plan with noisy deictic rules').
keywords([planning, probabilistic, 'relational learning']).
requires(prolog >= '9.1.12').
