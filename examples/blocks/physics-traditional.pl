% The traditional blocks-world language: concepts.pl without above, topstack and height.
clear(X)   :- \+ on(_, X).
inhand(X)  :- block(X), \+ on(X, _).
inhand_nil :- \+ inhand(_).
