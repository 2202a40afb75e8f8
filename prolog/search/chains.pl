:- module(pyndr_chains,
          [ chain_tests/5,              % +Store, +Antecedent, +Wanted, +Classes, -Tests
            chain_prefixes/4,           % +Store, +Scope, +Targets, -Prefixes
            short_chain/5,              % +Store, +Scope0, +Wanted, -References, -Scope
            antecedent_scope/3,         % +Store, +Antecedent, -Scope
            extend_scope/4              % +Store, +Reference, +Scope0, -Scope
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, max_member/2, member/2, reverse/2]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../sets/bits').
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/rules', [bind_reference/4, cover/4]).
:- use_module('../sets/store').
:- use_module(candidates, [distinct_values/2, naming/2, positive_literals/5]).
:- use_module(heuristics, [best/3, information_gain/3]).

:- set_prolog_flag(optimise, true).

/** <module> Chains of determinate references

A reference to an object that does not change gains nothing until a literal uses it,
and a chain gains nothing until its last link, so no greedy step would take one. FOIL
and Golem met the same plateau, and crossed it with determinate literals. Here a _link_
is a reference with one literal that picks out one object in most of the examples that
matter. All chains of links are listed, the shorter first, and each is judged by what it
leads to: a literal that tells outcomes apart, or an object that changes.

A _scope_ is scope(Env, Set, Index): the variables so far, the examples that they cover,
and the number of the next variable. A _chain_ is chain(Scope, Links), the last link first.
A link is link(Reference, Grid, Uses). Grid picks its objects, and Uses has a bit for the
number of each new variable that it depends on, its own included.
*/

% Three references that build on each other, and one more for a side branch, such as the way
% that an agent faces.
longest_chain(4).

% Chains of one length are not extended if that would evaluate more literals than this,
% which is about a second's work.
effort(12000).

% A link to a literal has to refer in nearly all the changed examples, or they would become
% noise. A link to a changed object may serve only some of a rule's outcomes.
determinate_share(test, 0.9).
determinate_share(object, 0.5).

% So many of the best chains of each length are handed on.
beam(3).

% Each short chain costs a search through the literals about one more variable.
most_short_chains(10).

%!  antecedent_scope(+Store, +Antecedent, -Scope) is det.
%!  extend_scope(+Store, +Reference, +Scope0, -Scope) is det.

antecedent_scope(Store, Antecedent, scope(Env, Set, Index)) :-
    Antecedent = antecedent(Args, References, _),
    cover(Store, Antecedent, Env, Set),
    length(Args, Arity),
    findall(Next, ( member(reference('$VAR'(I), _), References), Next is I + 1 ), Used),
    max_member(Index, [Arity|Used]).

extend_scope(Store, Reference, scope(Env0, Set0, Index), scope(Env, Set, Next)) :-
    bind_reference(Store, Reference, Env0-Set0, Env-Set),
    Next is Index + 1.

%!  chain_tests(+Store, +Antecedent, +Wanted:integer, +Classes:list(integer), -Tests:list) is det.
%
%   Tests holds References-Literal: with these further references, which refer in the
%   examples Wanted, Literal best tells the Classes of examples apart.

chain_tests(Store, Antecedent, Wanted, Classes, Tests) :-
    antecedent_scope(Store, Antecedent, Scope),
    determinate_share(test, Share),
    search(Store, Scope, Wanted-Share, best_test(Store, Classes), Tests).

% The last link stands for the focus of the literals. A chain with a link that nothing
% depends on is the same as a shorter one.
best_test(Store, Classes, chain(_, Links), Literals, Next, Gain-(References-Literal)) :-
    store_shape(Store, Shape),
    maplist(spread(Shape), Classes, Masks),
    foldl(link_uses, Links, 0, All),
    member(Last, Next),
    Last = link(_, Grid, Uses),
    maplist(class_part(Grid), Masks, Parts),
    Missing is All /\ \Uses,
    best_literal(Literals, Missing, Parts, 0-none, Gain-Literal),
    Literal \== none,
    chain_references([Last|Links], References).

class_part(Grid, Mask, Part-Count) :-
    Part is Grid /\ Mask,
    Count is popcount(Part).

best_literal([], _, _, Best, Best).
best_literal([literal(Literal, Grid, Uses)|Literals], Missing, Parts, Best0, Best) :-
    (   Uses /\ Missing =:= Missing,
        information_gain(Parts, Grid, Gain),
        Best0 = Most-_,
        Gain > Most
    ->  best_literal(Literals, Missing, Parts, Gain-Literal, Best)
    ;   best_literal(Literals, Missing, Parts, Best0, Best)
    ).

%!  chain_prefixes(+Store, +Scope, +Targets:integer, -Prefixes:list(list)) is det.
%
%   After each of Prefixes, a list of references, one more literal picks out an
%   object of the grid Targets in many examples.

chain_prefixes(Store, Scope, Targets, Prefixes) :-
    store_shape(Store, Shape),
    occupied(Shape, Targets, Wanted, _),
    determinate_share(object, Share),
    remember_in_language(Store, prefixes(Scope, Targets), Prefixes,
                         search(Store, Scope, Wanted-Share, most_hits(Shape, Targets), Prefixes)).

most_hits(Shape, Targets, chain(_, Links), Literals, _, Hits-References) :-
    Links = [_|_],
    foldl(link_uses, Links, 0, All),
    findall(Count,
            ( member(literal(_, Grid, All), Literals),
              sole_objects(Shape, Grid, Sole, _),
              Count is popcount(Sole /\ Targets)
            ),
            Counts),
    max_member(Hits, Counts),
    chain_references(Links, References).

%!  short_chain(+Store, +Scope0, +Wanted:integer, -References:list, -Scope) is multi.
%
%   References is empty, or one link that refers in nearly all the examples Wanted.

short_chain(_, Scope, _, [], Scope).
short_chain(Store, Scope0, Wanted, [Reference], Scope) :-
    determinate_share(test, Share),
    next_literals(Store, chain(Scope0, []), Literals),
    next_links(Store, chain(Scope0, []), Wanted-Share, Literals, All),
    include(may_lead(Store), All, Leading),
    most_short_chains(Most),
    limit(Most, member(link(Reference, _, _), Leading)),
    extend_scope(Store, Reference, Scope0, Scope).

% In a world of fixed names every object is a link, so only some names are built upon.
may_lead(Store, link(reference(_, [Literal]), _, _)) :-
    ( naming(Literal, Name) -> store_option(Store, few_of_a_kind(Name)) ; true ).

link_uses(link(_, _, Uses), Uses0, All) :-
    All is Uses0 \/ Uses.

chain_references(Links, References) :-
    reverse(Links, InOrder),
    findall(Reference, member(link(Reference, _, _), InOrder), References).

% Breadth first. call(Judge, Chain, Literals, Links, Merit-Item) rates what lies one link
% beyond Chain, given the literals about the next variable and those of them that are links.
search(Store, Scope, Aim, Judge, Found) :-
    longest_chain(Length),
    levels(Length, Store, [chain(Scope, [])], Aim, Judge, Found).

levels(Length, Store, Chains, Aim, Judge, Found) :-
    findall(visit(Chain, Size, Next, Rated),
            ( member(Chain, Chains),
              next_literals(Store, Chain, Literals),
              length(Literals, Size),
              next_links(Store, Chain, Aim, Literals, Links),
              findall(Pair, call(Judge, Chain, Literals, Links, Pair), Rated),
              ( Length > 1 -> include(may_lead(Store), Links, Next) ; Next = [] )
            ),
            Visits),
    findall(Pair, ( member(visit(_, _, _, Rated), Visits), member(Pair, Rated) ), Pairs),
    beam(Count),
    best(Count, Pairs, Best),
    (   affordable(Visits, Steps)
    ->  maplist(longer_chain(Store), Steps, Longer),
        Left is Length - 1,
        levels(Left, Store, Longer, Aim, Judge, Deeper),
        append(Best, Deeper, Found)
    ;   Found = Best
    ).

% All the longer chains, or else those in which each link builds on the one before.
affordable(Visits, Steps) :-
    findall(step(Chain, Link, Size),
            ( member(visit(Chain, Size, Links, _), Visits), member(Link, Links) ),
            All),
    ( Steps = All ; include(builds_on_last, All, Steps) ),
    foldl(add_size, Steps, 0, Work),
    effort(Most),
    Work > 0,
    Work =< Most,
    !.

add_size(step(_, _, Size), Work0, Work) :-
    Work is Work0 + Size.

builds_on_last(step(chain(_, [link(_, _, Last)|_]), link(_, _, Uses), _)) :-
    getbit(Uses, msb(Last)) =:= 1.

longer_chain(Store, step(chain(Scope0, Links), Link, _), chain(Scope, [Link|Links])) :-
    Link = link(Reference, _, _),
    extend_scope(Store, Reference, Scope0, Scope).

% Those that do without the last link come first, so that they are the ones kept among equals.
% Names come only at the start of a chain, two at most.
next_literals(Store, chain(scope(Env, _, Index), Links), Literals) :-
    positive_literals(Store, Env, '$VAR'(Index), [], Pairs),
    findall(literal(Literal, Grid, Uses),
            ( member(Literal-Grid, Pairs),
              ( naming(Literal, _) -> ( Links == [] -> true ; Links = [Only], is_name(Only) ) ; true ),
              foldl(dependency(Literal), Links, 0, Uses)
            ),
            All),
    sort(3, @=<, All, Literals).

is_name(link(reference(_, [Literal]), _, _)) :-
    naming(Literal, _).

dependency(Literal, link(reference(Variable, _), _, Own), Uses0, Uses) :-
    ( contains_term(Variable, Literal) -> Uses is Uses0 \/ Own ; Uses = Uses0 ).

% The links that pick out other objects than any variable or earlier link does. Two links that
% do not depend on each other are taken in one order only.
next_links(Store, chain(scope(Env, Set, Index), Chain), Wanted-Share, Literals, Links) :-
    store_shape(Store, Shape),
    spread(Shape, Set, Covered),
    spread(Shape, Wanted, Mask),
    Least is Share*popcount(Wanted),
    findall(known-Part,
            ( member(_-Key, Env), key_grid(Store, Key, Grid), Part is Grid /\ Covered ),
            Known),
    findall(link(reference('$VAR'(Index), [Literal]), Part, Own)-Part,
            ( member(literal(Literal, Grid, Uses), Literals),
              sole_objects(Shape, Grid, Sole, _),
              Part is Sole /\ Covered,
              popcount(Part /\ Mask) > Least,
              Own is Uses \/ 1 << Index
            ),
            New),
    append(Known, New, Both),
    distinct_values(Both, Distinct),
    pairs_keys(Distinct, Keys),
    include(follows(Chain, Mask), Keys, Links).

follows([], _, link(_, _, _)).
follows([Previous|_], Mask, Link) :-
    Previous-Link = link(_, Before, Last)-link(_, Grid, Uses),
    (   getbit(Uses, msb(Last)) =:= 1
    ->  true
    ;   ( is_name(Previous) -> is_name(Link) ; true ),
        Grid /\ Mask > Before /\ Mask
    ).
