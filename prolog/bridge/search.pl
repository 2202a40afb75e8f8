:- module(pyndr_bridge_search,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../sets/cover', [changed_examples/2, cover/4, naming/5]).
:- use_module('../sets/describe', [describe_context/6, describe_objects/5]).
:- use_module('../sets/literals', [function_range/3]).
:- use_module('../sets/outcomes', [observed_outcomes/4, outcome_cover/5]).
:- use_module('../sets/refine',
              [conditions/5, new_references/5, other_restrictions/3, sharper_restrictions/3, splits/6]).
:- use_module('../sets/store', [add_concepts/2, close_store/1, offer_concepts/2, open_store/4]).
:- use_module(wire).

/** <module> What the search asks about a set of examples
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(open_store, [Size, Present, Relations, Effects, Arguments, Names], [Store, Changed]) :-
    findall(Row, store_row(Relations, Effects, Arguments, Names, Row), Rows),
    open_store(Size, Present, Rows, Store),
    changed_examples(Store, Changed).
request(close_store, [Store], []) :-
    close_store(Store).
request(add_concepts, [Store, Wire], []) :-
    maplist(wire_term, Wire, Concepts),
    add_concepts(Store, Concepts).
request(offer_concepts, [Store, Names], []) :-
    offer_concepts(Store, Names).
request(cover, [Store, Wire], [Set, Names, Unnamed]) :-
    wire_antecedent(Wire, Antecedent),
    cover(Store, Antecedent, Env, Set),
    naming(Store, Env, Set, Naming, Unnamed),
    findall(N, ( member(Pair, Naming), naming_pair(Pair, Triple), member(N, Triple) ), Names).
request(observed_outcomes, [Store, Names, @(Constants)], Outcomes) :-
    wire_naming(Names, Naming),
    observed_outcomes(Store, Naming, Constants, Pairs),
    findall([Wire, Origin, Cover, Consistent],
            ( member(Effects-Origin, Pairs),
              outcome_cover(Store, Naming, Effects, Cover, Consistent),
              maplist(literal_wire, Effects, Wire)
            ),
            Outcomes).
request(outcome_cover, [Store, Names, Wire], [Cover, Consistent]) :-
    wire_naming(Names, Naming),
    wire_literals(Wire, Effects),
    outcome_cover(Store, Naming, Effects, Cover, Consistent).
request(values, [Store, Name, Arity], Values) :-
    function_range(Store, function(Name, Arity), Range),
    findall(Value, ( member(n(Value), Range) ; member(symbol(Value), Range) ), Values).
request(splits, [Store, Wire, Constants, Classes], [Count, Answer]) :-
    wire_antecedent(Wire, Antecedent),
    splits(Store, Antecedent, Constants, Classes, Count, Splits),
    maplist(maplist(part_wire), Splits, Answer).
request(conditions, [Store, Wire, Constants, Wanted], Answer) :-
    wire_antecedent(Wire, Antecedent),
    conditions(Store, Antecedent, Constants, Wanted, Parts),
    maplist(part_wire, Parts, Answer).
request(sharper_restrictions, [Store, Wire], Answer) :-
    wire_antecedent(Wire, Antecedent),
    sharper_restrictions(Store, Antecedent, Pairs),
    maplist(restriction_wire, Pairs, Answer).
request(other_restrictions, [Store, Wire], Answer) :-
    wire_antecedent(Wire, Antecedent),
    other_restrictions(Store, Antecedent, Pairs),
    maplist(restriction_wire, Pairs, Answer).
request(new_references, [Store, Wire, Index, Wanted], Answer) :-
    wire_antecedent(Wire, Antecedent),
    new_references(Store, Antecedent, var(Index), Wanted, Literals),
    maplist(literal_wire, Literals, Answer).
request(describe_objects, [Store, Example, Wire, @(Detours)], Answer) :-
    wire_antecedent(Wire, Antecedent),
    describe_objects(Store, Example, Antecedent, Detours, References),
    findall([Index, Items],
            ( member(reference(var(Index), Literals), References),
              maplist(literal_wire, Literals, Items)
            ),
            Answer).
request(describe_context, [Store, Example, Wire, Constants, Wanted, Avoid], Answer) :-
    wire_antecedent(Wire, Antecedent),
    describe_context(Store, Example, Antecedent, Constants, aim(Wanted, Avoid), Context),
    maplist(literal_wire, Context, Answer).

store_row(Relations, _, _, _, relation(Symbol, Pairs)) :-
    member(Written-Rows, Relations),
    wire_symbol(Written, Symbol),
    findall(Things-Set, ( member(Tuple-Set, Rows), wire_things(Tuple, Things) ), Pairs).
store_row(_, Effects, _, _, effect(Sign, Symbol, Things, Set)) :-
    member(-(Sign, Written, Tuple, Set), Effects),
    wire_symbol(Written, Symbol),
    wire_things(Tuple, Things).
store_row(_, _, Arguments, _, argument(Position, Slot, Set)) :-
    member(Position-Slot-Set, Arguments).
store_row(_, _, _, Names, name(Slot, Name, Set)) :-
    member(Slot-Name-Set, Names).

wire_symbol(-(Name, Arity, Kind), Symbol) :-
    Symbol =.. [Kind, Name, Arity].

wire_things(Tuple, Things) :-
    compound_name_arguments(Tuple, -, Items),
    maplist(wire_thing, Items, Things).

wire_thing(Item, Thing) :-
    (   Item = -(N)
    ->  Thing = n(N)
    ;   Thing = Item
    ).

part_wire(Literal-Set, [Wire, Set]) :-
    literal_wire(Literal, Wire).

restriction_wire(var(Index)-Literal, [Index, Wire]) :-
    literal_wire(Literal, Wire).

% Python only compares namings and hands them back, so one crosses as a flat list.
naming_pair(var(Index)-argument(N), [Index, argument, N]).
naming_pair(var(Index)-picked(N), [Index, picked, N]).

wire_naming([], []).
wire_naming([Index, Kind, N|Names], [Pair|Naming]) :-
    once(naming_pair(Pair, [Index, Kind, N])),
    wire_naming(Names, Naming).
