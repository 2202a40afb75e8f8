:- use_module(library(plunit)).
:- use_module('../../prolog/sets/bits').

%   Random sets, one for each slot, with the count for each example found the slow way.

sample(shape(Size, Slots), Pairs, Counts) :-
    between(1, 60, Seed),
    set_random(seed(Seed)),
    random_between(1, 70, Size),
    random_between(1, 9, Slots),
    findall(Slot-Set,
            ( between(1, Slots, N),
              Slot is N - 1,
              Set is random(1 << Size) /\ random(1 << Size),
              Set =\= 0
            ),
            Pairs),
    findall(E-Count,
            ( between(1, Size, N),
              E is N - 1,
              aggregate_all(count, ( member(_-Set, Pairs), getbit(Set, E) =:= 1 ), Count)
            ),
            Counts).

with_count(Counts, Test, Set) :-
    aggregate_all(sum(1 << E), ( member(E-Count, Counts), call(Test, Count) ), Set).

:- begin_tests(bits).

test(occupied, Found == Expected) :-
    findall(Some-One,
            ( sample(Shape, Pairs, _), pairs_grid(Shape, Pairs, Grid), occupied(Shape, Grid, Some, One) ),
            Found),
    findall(Some-One,
            ( sample(_, _, Counts), with_count(Counts, <(0), Some), with_count(Counts, =(1), One) ),
            Expected).
test(count_sets) :-
    forall(sample(shape(Size, _), Pairs, Counts),
           ( pairs_values(Pairs, Sets),
             All is (1 << Size) - 1,
             count_sets(Sets, All, Tally),
             forall(member(E-Count, Counts),
                    findall(N, ( member(N-Set, Tally), getbit(Set, E) =:= 1 ), [Count]))
           )).
test(a_grid_gives_back_its_pairs) :-
    forall(sample(Shape, Pairs, _),
           ( pairs_grid(Shape, Pairs, Grid), grid_pairs(Shape, Grid, Pairs) )).
test(spread, Pairs == [0-5, 1-5, 2-5, 3-5, 4-5]) :-
    spread(shape(3, 5), 5, Grid),
    grid_pairs(shape(3, 5), Grid, Pairs).

:- end_tests(bits).
