:- module(pyndr_bits,
          [ union_of/2,                 % +Sets, -Union
            merge_pairs/2,              % +Pairs, -Merged
            count_sets/3,               % +Sets, +Within, -Counts
            spread/3,                   % +Shape, +Set, -Grid
            occupied/3,                 % +Shape, +Grid, -Some
            occupied/4,                 % +Shape, +Grid, -Some, -One
            sole_objects/4,             % +Shape, +Grid, -Sole, -Set
            grid_pairs/3,               % +Shape, +Grid, -Pairs
            pairs_grid/3                % +Shape, +Pairs, -Grid
          ]).
:- set_prolog_flag(optimise, true).

/** <module> Sets of examples as unbounded integers

Bit E of a _set_ stands for example E. Each example numbers its objects from 0;
such a number is a _slot_. A _grid_ picks some objects in each example: it is
one set for each slot, laid end to end, so that bit `Slot*Size + E` stands for
that slot in example E. Shape is shape(Size, Slots): how many examples there
is room for, and how many objects the largest has.
*/

%!  union_of(+Sets:list(integer), -Union:integer) is det.

union_of(Sets, Union) :-
    union_of(Sets, 0, Union).

union_of([], Union, Union).
union_of([Set|Sets], Union0, Union) :-
    Union1 is Union0 \/ Set,
    union_of(Sets, Union1, Union).

%!  merge_pairs(+Pairs:list(pair), -Merged:list(pair)) is det.
%
%   Sorts Key-Set pairs, and unites the sets of equal keys.

merge_pairs(Pairs, Merged) :-
    keysort(Pairs, Sorted),
    merge_sorted(Sorted, Merged).

merge_sorted([], []).
merge_sorted([Key-Set|Pairs], Merged) :-
    merge_run(Pairs, Key, Set, Merged).

merge_run([Next-More|Pairs], Key, Set0, Merged) :-
    Next == Key,
    !,
    Set is Set0 \/ More,
    merge_run(Pairs, Key, Set, Merged).
merge_run(Pairs, Key, Set, [Key-Set|Merged]) :-
    merge_sorted(Pairs, Merged).

%!  count_sets(+Sets:list(integer), +Within:integer, -Counts:list(pair)) is det.
%
%   Counts holds N-Set, where Set has the members of Within that are in exactly
%   N of Sets. The counter is bit-sliced: one set for each binary digit.
%
%   ```
%   ?- count_sets([0b011, 0b001], 0b111, Counts).
%   Counts = [0-4, 2-1, 1-2].
%   ```

count_sets(Sets, Within, Counts) :-
    add_all(Sets, [], Digits),
    findall(N-Set, read_counter(Digits, Within, N, Set), Counts).

add_all([], Digits, Digits).
add_all([Set|Sets], Digits0, Digits) :-
    increment(Digits0, Set, Digits1),
    add_all(Sets, Digits1, Digits).

increment(Digits, 0, Digits) :-
    !.
increment([], Carry, [Carry]).
increment([Digit0|Digits0], Carry0, [Digit|Digits]) :-
    Digit is Digit0 xor Carry0,
    Carry is Digit0 /\ Carry0,
    increment(Digits0, Carry, Digits).

read_counter([], Set, 0, Set).
read_counter([Digit|Digits], Within, N, Set) :-
    (   Bit = 0, Part is Within /\ \Digit
    ;   Bit = 1, Part is Within /\ Digit
    ),
    Part =\= 0,
    read_counter(Digits, Part, Higher, Set),
    N is Bit + 2*Higher.

%!  spread(+Shape, +Set:integer, -Grid:integer) is det.
%
%   Grid picks every slot of the examples in Set.

spread(shape(Size, Slots), Set, Grid) :-
    copies(Slots, Size, Set, Grid).

copies(1, _, Set, Set) :-
    !.
copies(Count, Size, Set, Grid) :-
    Half is (Count + 1) >> 1,
    copies(Half, Size, Set, Low),
    Grid is Low \/ Low << ((Count - Half)*Size).

%!  occupied(+Shape, +Grid:integer, -Some:integer) is det.
%!  occupied(+Shape, +Grid:integer, -Some:integer, -One:integer) is det.
%
%   Grid picks at least one object in the examples Some, and exactly one in the
%   examples One. The grid is folded in half until one slot is left, keeping
%   what was seen and what was seen twice.

occupied(shape(_, 1), Some, Some) :-
    !.
occupied(shape(Size, Slots), Grid, Some) :-
    Half is (Slots + 1) >> 1,
    Width is Half*Size,
    Folded is Grid /\ ((1 << Width) - 1) \/ Grid >> Width,
    occupied(shape(Size, Half), Folded, Some).

occupied(shape(Size, Slots), Grid, Some, One) :-
    fold(Slots, Size, Grid, 0, Some, Twice),
    One is Some xor Twice.

fold(1, _, Seen, Twice, Seen, Twice) :-
    !.
fold(Slots, Size, Seen0, Twice0, Seen, Twice) :-
    Half is (Slots + 1) >> 1,
    Width is Half*Size,
    Mask is (1 << Width) - 1,
    High is Seen0 >> Width,
    Seen1 is Seen0 /\ Mask \/ High,
    Twice1 is Twice0 /\ Mask \/ Twice0 >> Width \/ (Seen0 /\ High),
    fold(Half, Size, Seen1, Twice1, Seen, Twice).

%!  sole_objects(+Shape, +Grid:integer, -Sole:integer, -Set:integer) is det.
%
%   Grid picks exactly one object in the examples Set, and the grid Sole picks
%   just those. This is what makes a restriction a deictic reference.

sole_objects(Shape, Grid, Sole, Set) :-
    occupied(Shape, Grid, _, Set),
    spread(Shape, Set, Mask),
    Sole is Grid /\ Mask.

%!  grid_pairs(+Shape, +Grid:integer, -Pairs:list(pair)) is det.
%
%   Pairs holds Slot-Set for each slot that Grid picks in some example.

grid_pairs(shape(Size, _), Grid, Pairs) :-
    Mask is (1 << Size) - 1,
    grid_pairs(Grid, 0, Size, Mask, Pairs).

grid_pairs(0, _, _, _, []) :-
    !.
grid_pairs(Grid, First, Size, Mask, [Slot-Set|Pairs]) :-
    Empty is lsb(Grid) // Size,
    Slot is First + Empty,
    Set is (Grid >> (Empty*Size)) /\ Mask,
    Rest is Grid >> ((Empty + 1)*Size),
    Next is Slot + 1,
    grid_pairs(Rest, Next, Size, Mask, Pairs).

%!  pairs_grid(+Shape, +Pairs:list(pair), -Grid:integer) is det.
%
%   The inverse of grid_pairs/3. A slot may come more than once.

pairs_grid(shape(Size, _), Pairs, Grid) :-
    pairs_grid(Pairs, Size, 0, Grid).

pairs_grid([], _, Grid, Grid).
pairs_grid([Slot-Set|Pairs], Size, Grid0, Grid) :-
    Grid1 is Grid0 \/ Set << (Slot*Size),
    pairs_grid(Pairs, Size, Grid1, Grid).
