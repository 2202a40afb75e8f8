:- module(pyndr_ground_rules,
          [ new_grounds/2,              % +Rules, -Grounds
            ground_rules/6,             % +Store, +Objects, +Grounds, +Instance, +Within, -Classes
            ground_outcomes/4,          % +Grounds, +Id, -Number, -Outcomes
            is_plain/1                  % +Effect
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../rules', [with_chance/3]).
:- use_module('../sets/bits', [union_of/2]).
:- use_module('../sets/formula', [solution/3]).
:- use_module('../sets/outcomes', [ground_effect/5, outcome_choice/4]).
:- use_module('../sets/store', [remember/4]).
:- use_module('../state', [outcome_changes/3]).
:- use_module(frontier, [element_name/3]).
:- use_module(variables, [outer_variables/2, renamed_apart/2]).
:- set_prolog_flag(optimise, true).

/** <module> A rule's outcomes as ground literals, in every state of a frontier

What `fuel = fuel - 1` or every/3 does depends on the state, and a probability may too.
Here the states are divided into classes in which it is the same. A rule
with the outcomes of one class is a _ground rule_. It gets a number, so that Python
has to ask about it only once.
*/

%!  new_grounds(+Rules:list, -Grounds) is det.
%
%   Grounds will number the ground rules of Rules as they are met.

new_grounds(Rules, grounds(Table, Ids)) :-
    maplist(lifted, Rules, Listed),
    compound_name_arguments(Table, rules, Listed),
    trie_new(Ids).

lifted(Rule, lifted(Kind, Binding, Outcomes)) :-
    arg(4, Rule, Written),
    renamed_apart(Written, Outcomes),
    outer_variables(Outcomes, Binding),
    (   forall(member(outcome(P, Effects), Outcomes), ( number(P), maplist(is_plain, Effects) ))
    ->  Kind = plain
    ;   Kind = reading
    ).

%!  is_plain(+Effect) is semidet.
%
%   Effect reads nothing from the state, as in the paper's rules.

is_plain(atom(_, _)).
is_plain(compare(=, _, term(_))).
is_plain(not(Effect)) :-
    is_plain(Effect).

%!  ground_rules(+Store, +Objects, +Grounds, +Instance, +Within:integer, -Classes:list) is det.
%
%   Classes holds [Id, Set]: in the states Set of Within, Instance (see transitions.pl)
%   is the ground rule with the number Id.

ground_rules(Store, Objects, grounds(Table, Ids), Number-Binding, Within, Classes) :-
    arg(Number, Table, Lifted),
    (   arg(1, Lifted, plain)
    ->  identified(Ids, Number-plain(Binding), Id),
        Classes = [[Id, Within]]
    ;   copy_term(Lifted, lifted(_, Binding, Outcomes)),
        remember(Store, classes(Number, Binding, Within), Classes,
                 findall([Id, Set],
                         ( with_numbers(Store, Outcomes, Within, Numbered, Part),
                           class(Store, Objects, Numbered, Part, Plain, Set),
                           identified(Ids, Number-Plain, Id)
                         ),
                         Classes))
    ).

identified(Ids, Ground, Id) :-
    (   trie_lookup(Ids, Ground, Id)
    ->  true
    ;   trie_property(Ids, value_count(Id)),
        trie_insert(Ids, Ground, Id),
        trie_insert(Ids, Id, Ground)
    ).

%!  ground_outcomes(+Grounds, +Id:integer, -Number:integer, -Outcomes:list) is det.
%
%   The ground rule Id is of the rule Number. Outcomes holds outcome(Probability,
%   Deleted, Added), as outcome_changes/3 gives them.

ground_outcomes(grounds(Table, Ids), Id, Number, Outcomes) :-
    trie_lookup(Ids, Id, Number-Ground),
    (   Ground = plain(Binding)
    ->  arg(Number, Table, Lifted),
        copy_term(Lifted, lifted(_, Binding, Plain))
    ;   Plain = Ground
    ),
    findall(outcome(P, Deleted, Added),
            ( member(outcome(P, Effects), Plain),
              P > 0,
              outcome_changes(Effects, Deleted, Added)
            ),
            Outcomes).

% In the states Set, the probabilities of Outcomes are the numbers of Numbered.
with_numbers(Store, Outcomes, Within, Numbered, Set) :-
    (   Outcomes = [outcome(varying(Side, _), _)|_]
    ->  findall(Value-Part,
                ( solution(compare(=, Side, term(Element)), Store, Part), Element = n(Value) ),
                Pairs),
        pairs_values(Pairs, Parts),
        union_of(Parts, Valued),
        member(Value-Part, [none-(\Valued)|Pairs]),
        Set is Part /\ Within,
        Set =\= 0,
        with_chance(Outcomes, Value, Numbered)
    ;   Numbered-Set = Outcomes-Within
    ).

% In each of the states Set, Outcomes do the same as Plain, whose effects are ground literals.
class(Store, Objects, Outcomes, Within, Plain, Set) :-
    maplist(choices(Store, Objects, Within), Outcomes, Possible),
    findall(Part,
            ( member(_-Choices, Possible),
              member(Touches-Offered, Choices),
              ( Part = Offered ; member(_-Part, Touches) )
            ),
            Parts),
    sort(Parts, Distinct),
    foldl(divide, Distinct, [Within], Classes),
    member(Set, Classes),
    State is lsb(Set),
    findall(Outcome, plain_outcome(Possible, State, Outcome), Plain).

choices(Store, Objects, Within, outcome(P, Effects), P-Choices) :-
    findall(Touches-Offered,
            ( outcome_choice(Store, Effects, Certain, Set),
              Offered is Set /\ Within,
              Offered =\= 0,
              reverse(Certain, LatestFirst),
              findall(Touch, touch(Store, Objects, Offered, LatestFirst, Touch), Reversed),
              reverse(Reversed, Touches)
            ),
            Choices).

touch(Store, Objects, Within, Effects, Literal-Set) :-
    member(Effect, Effects),
    ground_effect(Effect, Store, Sign, place(Symbol, Elements)-Value, Whole),
    Set is Whole /\ Within,
    Set =\= 0,
    maplist(element_name(Objects), [Value|Elements], [Named|Args]),
    (   Symbol = function(Name, _)
    ->  Fact = compare(=, apply(Name, Args), term(Named))
    ;   Symbol = predicate(Name, _),
        Fact = atom(Name, Args)
    ),
    ( Sign == add -> Literal = Fact ; Literal = not(Fact) ).

divide(Part, Classes0, Classes) :-
    findall(Class,
            ( member(Set, Classes0),
              ( Class is Set /\ Part ; Class is Set /\ \Part ),
              Class =\= 0
            ),
            Classes).

plain_outcome(Possible, State, outcome(Share, Literals)) :-
    member(P-Choices, Possible),
    include(applies(State), Choices, Offered),
    length(Offered, Count),
    Share is P/Count,
    member(Touches-_, Offered),
    findall(Literal, ( member(Literal-Set, Touches), getbit(Set, State) =:= 1 ), Literals).

applies(State, _-Set) :-
    getbit(Set, State) =:= 1.
