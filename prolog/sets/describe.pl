:- module(pyndr_describe,
          [ describe_objects/5,         % +Store, +Example, +Antecedent, +Detours, -References
            describe_context/6          % +Store, +Example, +Antecedent, +Constants, +Aim, -Context
          ]).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(lists), [append/3, max_member/2, member/2, nth0/3, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(bits).
:- use_module(cover).
:- use_module(literals).
:- use_module(merit, [worth/4]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The literals that describe one example (Figure 5, step 1)

Figure 5 writes down every literal that is true in the example, and trims the
rule by its score. A rule so specific covers little but its example, so most
literals seem equally needless, and the one that would generalise goes as easily
as an accident. These predicates start from the same literals, but first thin
them against the other examples, the least typical literal first.
*/

%!  describe_objects(+Store, +Example:integer, +Antecedent, +Detours:boolean,
%!                   -References:list) is det.
%
%   References follow those of Antecedent, and name the objects that change in
%   Example and that a restriction can pick out. The best described comes first,
%   since the others may be described through it. With Detours, an unchanged
%   object may get a reference too.

describe_objects(Store, Example, Antecedent, Detours, References) :-
    Antecedent = antecedent(Args, Given, _),
    cover(Store, Antecedent, Env, Cover),
    length(Args, Arity),
    findall(Next, ( member(reference(var(I), _), Given), Next is I + 1 ), Used),
    max_member(Index, [Arity|Used]),
    references(Store, Example, Detours, Env, Cover, Index, References).

references(Store, Example, Detours, Env0, Cover0, Index0, References) :-
    findall(Merit-Found,
            description(Store, Example, Detours, Env0, Cover0, Index0, Merit, Found),
            Options),
    (   sort(1, @>=, Options, [_-Best|_])
    ->  bind_references(Best, Store, Env0, Env, Cover0, Cover),
        length(Best, Count),
        Index is Index0 + Count,
        append(Best, Rest, References),
        references(Store, Example, Detours, Env, Cover, Index, Rest)
    ;   References = []
    ).

% Found is the reference to one changed object, after any that it depends on.
description(Store, Example, Detours, Env, Cover, Index, merit(Hits, Brevity), Found) :-
    store_shape(Store, Shape),
    unnamed_objects(Store, Env, Unnamed),
    grid_pairs(Shape, Unnamed, Slots),
    member(Slot-Set, Slots),
    getbit(Set, Example) =:= 1,
    alike(Store, Example, Slot, Alike),
    Object = object(Example, Slot, Alike),
    occupied(Shape, Alike, Some, _),
    Similar is Some /\ Cover,
    (   restriction(Store, Object, Env, Cover, var(Index), Direct, Restriction)
    ->  true
    ;   Direct = 0
    ),
    (   Direct > 0,
        Hits = Direct,
        Found = [reference(var(Index), Restriction)]
    ;   Detours == true,
        2*Direct =< popcount(Similar),
        by_way_of_another(Store, Object, Similar, Env, Cover, Index, Hits, Found),
        2*Hits > 3*Direct
    ),
    findall(Literal, ( member(reference(_, Literals), Found), member(Literal, Literals) ), All),
    length(All, Length),
    Brevity is -Length.

% An object two steps from the action needs a variable for the unchanged one between.
by_way_of_another(Store, Object, Similar, Env0, Cover0, Index, Hits, Found) :-
    Object = object(Example, _, _),
    Found = [Step, reference(var(Next), Rest)],
    store_shape(Store, Shape),
    restriction_literals(Store, Env0, var(Index), Literals),
    findall(Reach-Literal,
            ( member(Literal-Grid, Literals),
              Literal \= not(_),
              occupied(Shape, Grid, _, Refers),
              getbit(Refers, Example) =:= 1,
              Reach is popcount(Refers /\ Similar),
              2*Reach > popcount(Similar)
            ),
            Steps),
    sort(1, @>=, Steps, Widest),
    nth0(Rank, Widest, _-Literal),
    Rank < 6,
    Step = reference(var(Index), [Literal]),
    bind_references([Step], Store, Env0, Env, Cover0, Cover),
    Next is Index + 1,
    restriction(Store, Object, Env, Cover, var(Next), Hits, Rest).

% Alike picks, in every example, the objects that change as Slot does in Example.
alike(Store, Example, Slot, Alike) :-
    findall(role(Sign, Symbol, Position),
            ( effect(Store, Sign, Symbol, Things, Set),
              getbit(Set, Example) =:= 1,
              nth0(Position, Things, Slot)
            ),
            Roles),
    foldl(in_role(Store), Roles, -1, Alike).

in_role(Store, role(Sign, Symbol, Position), Grid0, Grid) :-
    remember(Store, role(Sign, Symbol, Position), Players,
             ( findall(Slot-Set,
                       ( effect(Store, Sign, Symbol, Things, Set),
                         nth0(Position, Things, Slot),
                         integer(Slot)
                       ),
                       Pairs),
               store_shape(Store, Shape),
               pairs_grid(Shape, Pairs, Players)
             )),
    Grid is Grid0 /\ Players.

% Restriction picks out Object in its example, and one that is alike in Hits examples.
restriction(Store, object(Example, Slot, Alike), Env, Cover, Variable, Hits, Restriction) :-
    store_shape(Store, Shape),
    Shape = shape(Size, _),
    Bit is Slot*Size + Example,
    spread(Shape, Cover, Covered),
    Wanted is Alike /\ Covered,
    restriction_literals(Store, Env, Variable, Literals),
    true_at(Literals, Bit, Wanted, Covered, True),
    all_objects(Store, All),
    best_of(True, All, hits(Shape, Example, Wanted), Hits, Restriction).

hits(Shape, Example, Wanted, Grid, Hits) :-
    occupied(Shape, Grid, _, Refers),
    getbit(Refers, Example) =:= 1,
    Right is Grid /\ Wanted,
    occupied(Shape, Right, Found, _),
    Hits is popcount(Found /\ Refers).

%!  describe_context(+Store, +Example:integer, +Antecedent, +Constants:list, +Aim,
%!                   -Context:list) is det.
%
%   Context holds in Example and can be added to that of Antecedent. Aim is
%   aim(Wanted, Avoid): the examples that the rule would explain, and those that
%   it should not cover. The literals range over the variables and Constants.

describe_context(Store, Example, Antecedent, Constants, aim(Wanted0, Avoid), Context) :-
    cover(Store, Antecedent, Env, Cover),
    context_literals(Store, Env, Constants, Every),
    exclude(shuns_an_integer, Every, Sensible),
    distinct_values(Sensible, Literals),
    Wanted is Wanted0 /\ Cover,
    true_at(Literals, Example, Wanted, Cover, True),
    best_of(True, Cover, worth(Wanted, Avoid), _, Context).

% True lists the literals that have Bit. First come those that hold in the fewest
% of Wanted, and among equals those that rule out the least of Within.
true_at(Literals, Bit, Wanted, Within, True) :-
    reverse(Literals, PlainestLast),
    findall(rank(Typical, Strict)-(Literal-Bits),
            ( member(Literal-Bits, PlainestLast),
              getbit(Bits, Bit) =:= 1,
              Typical is popcount(Bits /\ Wanted),
              Strict is popcount(Within /\ \Bits)
            ),
            Ranked),
    keysort(Ranked, Sorted),
    pairs_values(Sorted, True).

%!  best_of(+Pairs, +Within, :Measure, -Merit, -Literals) is semidet.
%
%   Goes through the Literal-Bits in order, and drops each whose loss does not
%   lower the Merit of the conjunction. A single literal that does as well as
%   the result is preferred. Fails if Measure rejects the whole conjunction.

best_of(Pairs, Within, Measure, Merit, Literals) :-
    with_suffixes(Pairs, Within, Entries, Whole),
    call(Measure, Whole, Merit0),
    thin(Entries, Measure, Within, Whole, Merit0, Merit1, Kept),
    (   Kept = [_, _|_],
        reverse(Pairs, BestFirst),
        findall(Alone-Literal,
                ( member(Literal-Bits, BestFirst),
                  Only is Bits /\ Within,
                  call(Measure, Only, Alone),
                  Alone >= Merit1
                ),
                Singles),
        sort(1, @>=, Singles, [Merit-Single|_])
    ->  Literals = [Single]
    ;   Merit = Merit1,
        reverse(Kept, Literals)
    ).

with_suffixes([], Within, [], Within).
with_suffixes([Literal-Bits|Pairs], Within, [entry(Literal, Bits, Later)|Entries], Whole) :-
    with_suffixes(Pairs, Within, Entries, Later),
    Whole is Later /\ Bits.

thin([], _, _, _, Merit, Merit, []).
thin([entry(Literal, Bits, Later)|Entries], Measure, Earlier, Now, Merit0, Merit, Kept) :-
    Without is Earlier /\ Later,
    (   (   Without =:= Now
        ->  Merit1 = Merit0
        ;   call(Measure, Without, Merit1),
            Merit1 >= Merit0
        )
    ->  thin(Entries, Measure, Earlier, Without, Merit1, Merit, Kept)
    ;   Kept = [Literal|Rest],
        With is Earlier /\ Bits,
        thin(Entries, Measure, With, Now, Merit0, Merit, Rest)
    ).
