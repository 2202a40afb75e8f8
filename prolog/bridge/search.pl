:- module(pyndr_bridge_search,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nextto/3]).
:- use_module('../search/candidates', [function_range/3, positive_literals/6]).
:- use_module('../search/changes').
:- use_module('../search/observed', [observed_outcomes/5]).
:- use_module('../search/thresholds', [roundest/3]).
:- use_module('../sets/literals', [key_grid/3, literal_bits/5]).
:- use_module('../sets/outcomes', [outcome_cover/6]).
:- use_module('../sets/rules', [cover/4]).
:- use_module('../sets/store').
:- use_module(wire).
:- autoload('../search/fingerprints', [fingerprint/3]).
:- autoload('../search/invariants', [invariants/5, possible_effects/4]).
:- autoload('../search/solutions', [changed_facts/4, places/2, solutions/5, values/4]).
:- autoload('../search/paper', [absent_literals/5, true_literals/6, unnamed_slots/4]).

/** <module> What the search asks about a set of examples
*/

%!  request(+Name, +Arguments:list, -Answer) is det.
%
%   The request `call` runs a predicate of this module or of ../search, with the
%   store as its first argument and the answer as its last. Concepts names the
%   language that new literals come from, or is `any`.

request(open_store, [Wire, Size, Present|Tables], [Store, Changed]) :-
    decode(Wire, Options),
    findall(Row, ( store_row(Tables, Row) ; member(Option, Options), Row = option(Option) ), Rows),
    open_store(Size, Present, Rows, Store),
    changed_examples(Store, Changed).
request(close_store, [Store], []) :-
    close_store(Store).
request(add_concepts, [Store, Wire], []) :-
    decode_each(Wire, Concepts),
    add_concepts(Store, Concepts).
request(solutions, [Store, Wire, Most], Answers) :-
    decode(Wire, [Antecedent, Questions]),
    solutions(Store, Antecedent, Questions, Most, Answers).
request(call, [Store, Concepts, Name, Wire], Answer) :-
    ( Concepts == any -> true ; offer_concepts(Store, Concepts) ),
    decode(Wire, Inputs),
    append([Name, Store|Inputs], [Output], Parts),
    Goal =.. Parts,
    call(Goal),
    encode(Output, Answer).

store_row([Relations, _, _, _], Relation) :-
    member(Wire, Relations),
    decode_relation(Wire, Relation).
store_row([_, Effects, _, _], effect(Sign, Symbol, Tuple, Set)) :-
    member(-(Sign, Written, Elements, Set), Effects),
    decode(Written, Symbol),
    decode_tuple(Elements, Tuple).
store_row([_, _, Arguments, _], argument(Position, Slot, Set)) :-
    member(Position-Slot-Set, Arguments).
store_row([_, _, _, Names], name(Slot, Name, Set)) :-
    member(Slot-Name-Set, Names).

% Python only compares substitutions and hands them back, so one crosses as its Id.
coverage(Store, Antecedent, Ranges, [Set, Id, Unnamed]) :-
    cover(Store, Antecedent, Env, Set),
    substitution(Store, Env, Ranges, Set, Substitution, Unnamed),
    interned(Store, Substitution-Ranges, Id).

literal_cover(Store, Antecedent, Literal, Set) :-
    cover(Store, Antecedent, Env, _),
    literal_bits(Store, Env, context, Literal, Set).

initial_outcomes(Store, Id, Constants, Outcomes) :-
    interned(Store, Substitution-Ranges, Id),
    observed_outcomes(Store, Substitution, Ranges, Constants, Outcomes).

effects_cover(Store, Id, Effects, [Cover, Consistent, Shares]) :-
    interned(Store, Substitution-_, Id),
    outcome_cover(Store, Substitution, Effects, Cover, Consistent, Shares).

% Only the literals that the last reference brings, since the others were listed before it.
new_literals(Store, Antecedent, Focus, Constants, Pairs) :-
    cover(Store, Antecedent, Env, _),
    Antecedent = antecedent(_, References, _),
    ( last(References, reference(Latest, _)) -> Required = [Latest] ; Required = [] ),
    positive_literals(Store, Env, Focus, Constants, Required, Pairs).

variable_grids(Store, Antecedent, Pairs) :-
    cover(Store, Antecedent, Env, _),
    findall(Variable-Grid, ( member(Variable-Key, Env), key_grid(Store, Key, Grid) ), Pairs).

changed_objects(Store, Antecedent, Example, [Unnamed|Kinds]) :-
    cover(Store, Antecedent, Env, _),
    unnamed_objects(Store, Env, Unnamed),
    findall(Alike, changing_alike(Store, Env, Example, Alike), All),
    sort(All, Kinds).

function_thresholds(Store, Symbol, Thresholds) :-
    function_range(Store, Symbol, Range),
    findall(Number, ( nextto(n(Low), n(High), Range), roundest(Low, High, Number) ), Thresholds).

function_values(Store, Symbol, Values) :-
    function_range(Store, Symbol, Range),
    findall(Value, ( member(n(Value), Range) ; member(symbol(Value), Range) ), Values).

fingerprints(Store, Symbols, Fingerprints) :-
    maplist(fingerprint(Store), Symbols, Fingerprints).
