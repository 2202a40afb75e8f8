% The concepts of Equation 4, for states that have on/2, block/1 and table/1.
clear(X)       :- \+ on(_, X).
inhand(X)      :- block(X), \+ on(X, _).
inhand_nil     :- \+ inhand(_).
above(X, Y)    :- closure(on, X, Y).
topstack(Y, X) :- clear(Y), closure0(on, Y, X).
height(X) = N  :- aggregate_all(count, above(X, _), N).
