% The two concepts that section 5.1.5 uses.
clear(X)  :- \+ on(_, X).
inhand(X) :- block(X), \+ on(X, _).
