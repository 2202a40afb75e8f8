:- module(pyndr_chains,
          [ chain_tests/5,              % +Store, +Antecedent, +Wanted, +Classes, -Tests
            chain_prefixes/4,           % +Store, +Scope, +Targets, -Prefixes
            short_chain/5,              % +Store, +Scope, +Wanted, -References, -Found
            antecedent_scope/3,         % +Store, +Antecedent, -Scope
            extend_scope/4              % +Store, +Reference, +Scope0, -Scope
          ]).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, max_member/2, member/2, reverse/2]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../sets/bits').
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/rules', [bind_reference/4, cover/4]).
:- use_module('../sets/store').
:- use_module(candidates,
              [distinct_values/2, naming/2, negation/4, plain_candidates/5, positive_literals/6]).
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
and the number of the next variable. A _chain_ is chain(Scope, Links, Literals), the last
link first. A link is link(Reference, Grid, Uses). Grid picks its objects, and Uses has a bit
for the number of each new variable that it depends on, its own included.

Literals are about the next variable, written '$VAR'(-1), so that a longer chain can inherit
them. Each is literal(Literal, Grid, Uses, Sole), where Sole has the objects that it picks out.
*/

% Three references that build on each other, and one more for a side branch, such as the way
% that an agent faces.
longest_chain(4).

% Chains of one length are not extended if that would evaluate more literals than this,
% which is about half a second's work.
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
best_test(Store, Classes, chain(scope(_, _, Index), Links, Literals), Next, Gain-Test) :-
    store_shape(Store, Shape),
    maplist(spread(Shape), Classes, Masks),
    foldl(link_uses, Links, 0, All),
    member(Last, Next),
    Last = link(_, Grid, Uses),
    maplist(class_part(Grid), Masks, Parts),
    Missing is All /\ \Uses,
    best_literal(Literals, Missing, Grid, Parts, 0-none, Gain-Best),
    Best \== none,
    about(Index, Best, Literal),
    chain_references([Last|Links], References),
    Test = References-Literal.

about(Index, Literal0, Literal) :-
    mapsubterms(variable_for_next(Index), Literal0, Literal).

variable_for_next(Index, '$VAR'(-1), '$VAR'(Index)).

class_part(Grid, Mask, Part-Count) :-
    Part is Grid /\ Mask,
    Count is popcount(Part).

% Most literals are about another kind of object than the link's, which one step shows.
best_literal([], _, _, _, Best, Best).
best_literal([literal(Literal, Grid, Uses, _)|Literals], Missing, Objects, Parts, Best0, Best) :-
    (   Uses /\ Missing =:= Missing,
        Grid /\ Objects =\= 0,
        information_gain(Parts, Grid, Gain),
        Best0 = Most-_,
        Gain > Most
    ->  best_literal(Literals, Missing, Objects, Parts, Gain-Literal, Best)
    ;   best_literal(Literals, Missing, Objects, Parts, Best0, Best)
    ).

%!  chain_prefixes(+Store, +Scope, +Targets:integer, -Prefixes:list(list)) is det.
%
%   Prefixes holds Hits-References: after those references, one more literal picks
%   out an object of the grid Targets in Hits examples, which is many.

chain_prefixes(Store, Scope, Targets, Prefixes) :-
    store_shape(Store, Shape),
    occupied(Shape, Targets, Wanted),
    determinate_share(object, Share),
    remember_in_language(Store, prefixes(Scope, Targets), Prefixes,
                         search(Store, Scope, Wanted-Share, most_hits(Targets), Prefixes)).

most_hits(Targets, chain(_, Links, Literals), _, Hits-(Hits-References)) :-
    Links = [_|_],
    foldl(link_uses, Links, 0, All),
    findall(Count, ( member(literal(_, _, All, Sole), Literals), Count is popcount(Sole /\ Targets) ),
            Counts),
    max_member(Hits, Counts),
    chain_references(Links, References).

%!  short_chain(+Store, +Scope, +Wanted:integer, -References:list, -Found:pair) is multi.
%
%   References is empty, or one link that refers in nearly all the examples Wanted.
%   Found is Cover-Pairs: the examples still covered, and the candidates for a
%   restriction of '$VAR'(-1).

short_chain(Store, Scope, Wanted, References, Cover-Pairs) :-
    Scope = scope(Env0, Cover0, _),
    plain_candidates(Store, Env0, '$VAR'(-1), [], All),
    exclude(is_naming, All, Old),
    (   References-Cover-Pairs = []-Cover0-Old
    ;   determinate_share(test, Share),
        first_chain(Store, Scope, Chain),
        next_links(Store, Chain, Wanted-Share, Links),
        most_short_chains(Most),
        limit(Most, ( member(Link, Links), may_lead(Store, Link) )),
        Link = link(Reference, _, _),
        References = [Reference],
        extend_scope(Store, Reference, Scope, scope(Env, Cover, _)),
        new_literals(Store, Env, New),
        all_objects(Store, Objects),
        convlist(negation('$VAR'(-1), Objects), New, Negated),
        append([Old, New, Negated], Pairs)
    ).

is_naming(Literal-_) :-
    naming(Literal, _).

% In a world of fixed names every object is a link, so only some names are built upon.
may_lead(Store, link(reference(_, [Literal]), _, _)) :-
    ( naming(Literal, Name) -> store_option(Store, few_of_a_kind(Name)) ; true ).

link_uses(link(_, _, Uses), Uses0, All) :-
    All is Uses0 \/ Uses.

chain_references(Links, References) :-
    reverse(Links, InOrder),
    findall(Reference, member(link(Reference, _, _), InOrder), References).

% Breadth first. call(Judge, Chain, Links, Merit-Item) rates what lies one link beyond Chain.
search(Store, Scope, Aim, Judge, Found) :-
    longest_chain(Length),
    first_chain(Store, Scope, Chain),
    levels(Length, Store, [Chain], Aim, Judge, Found).

levels(Length, Store, Chains, Aim, Judge, Found) :-
    maplist(visit(Store, Length, Aim, Judge), Chains, Visits),
    findall(Pair, ( member(visit(_, _, Rated), Visits), member(Pair, Rated) ), Pairs),
    beam(Count),
    best(Count, Pairs, Best),
    (   affordable(Visits, Steps)
    ->  maplist(longer_chain(Store), Steps, Longer),
        Left is Length - 1,
        levels(Left, Store, Longer, Aim, Judge, Deeper),
        append(Best, Deeper, Found)
    ;   Found = Best
    ).

% A name is followed by one link only, since fixed names are many.
visit(Store, Length, Aim, Judge, Chain, visit(Chain, Next, Rated)) :-
    next_links(Store, Chain, Aim, Links),
    findall(Pair, call(Judge, Chain, Links, Pair), Rated),
    Chain = chain(_, Earlier, _),
    (   Earlier == []
    ->  include(may_lead(Store), Links, Next)
    ;   ( Length =:= 1 ; Earlier = [First], is_name(First) )
    ->  Next = []
    ;   exclude(is_name, Links, Next)
    ).

% All the longer chains, or else those in which each link builds on the one before.
affordable(Visits, Steps) :-
    foldl(steps, Visits, All, []),
    ( Steps = All ; include(builds_on_last, All, Steps) ),
    foldl(add_size, Steps, 0, Work),
    effort(Most),
    Work > 0,
    Work =< Most,
    !.

% No findall/3 here, which would copy the literals of a chain for each of its links.
steps(visit(Chain, Links, _), Steps, Rest) :-
    foldl(step(Chain), Links, Steps, Rest).

step(Chain, Link, [Chain-Link|Steps], Steps).

add_size(chain(_, _, Literals)-_, Work0, Work) :-
    length(Literals, Size),
    Work is Work0 + Size.

builds_on_last(chain(_, [link(_, _, Last)|_], _)-link(_, _, Uses)) :-
    getbit(Uses, msb(Last)) =:= 1.

first_chain(Store, Scope, chain(Scope, [], Literals)) :-
    Scope = scope(Env, _, _),
    positive_literals(Store, Env, '$VAR'(-1), [], [], Pairs),
    maplist(chain_literal([]), Pairs, Literals),
    maplist(with_sole_objects(Store), Literals).

% Literals without the last link come first, so that they are the ones kept among equals.
% Names come only at the start of a chain, two at most.
longer_chain(Store, chain(Scope0, Links0, Literals0)-Link, chain(Scope, Links, Literals)) :-
    Link = link(Reference, _, _),
    Links = [Link|Links0],
    extend_scope(Store, Reference, Scope0, Scope),
    Scope = scope(Env, _, _),
    new_literals(Store, Env, Pairs),
    maplist(chain_literal(Links), Pairs, Unsorted),
    sort(3, @=<, Unsorted, New),
    ( Links0 == [], is_name(Link) -> Old = Literals0 ; exclude(is_name, Literals0, Old) ),
    append(Old, New, All),
    maplist(literal_pair, All, Keyed),
    distinct_values(Keyed, Distinct),
    pairs_keys(Distinct, Literals),
    maplist(with_sole_objects(Store), Literals).

literal_pair(Literal, Literal-Grid) :-
    Literal = literal(_, Grid, _, _).

new_literals(Store, Env, Pairs) :-
    Env = [Latest-_|_],
    remember_in_language(Store, new_literals(Env), Pairs,
                         positive_literals(Store, Env, '$VAR'(-1), [], [Latest], Pairs)).

chain_literal(Links, Literal-Grid, literal(Literal, Grid, Uses, _Sole)) :-
    foldl(dependency(Literal), Links, 0, Uses).

with_sole_objects(Store, literal(_, Grid, _, Sole)) :-
    (   var(Sole)
    ->  store_shape(Store, Shape),
        sole_objects(Shape, Grid, Sole, _)
    ;   true
    ).

is_name(literal(Literal, _, _, _)) :-
    naming(Literal, _).
is_name(link(reference(_, [Literal]), _, _)) :-
    naming(Literal, _).

dependency(Literal, link(reference(Variable, _), _, Own), Uses0, Uses) :-
    ( contains_term(Variable, Literal) -> Uses is Uses0 \/ Own ; Uses = Uses0 ).

% The links that pick out other objects than any variable or earlier link does. Two links that
% do not depend on each other are taken in one order only.
next_links(Store, chain(scope(Env, Set, Index), Chain, Literals), Wanted-Share, Links) :-
    store_shape(Store, Shape),
    spread(Shape, Set, Covered),
    spread(Shape, Wanted, Mask),
    Least is Share*popcount(Wanted),
    maplist(known_objects(Store, Covered), Env, Known),
    Reach is Covered /\ Mask,
    convlist(link(Index, Covered, Reach, Least), Literals, New),
    append(Known, New, Both),
    distinct_values(Both, Distinct),
    pairs_keys(Distinct, Keys),
    include(follows(Chain, Mask), Keys, Kept),
    maplist(link_about(Index), Kept, Links).

link_about(Index, link(Next, Grid, Uses), link(Reference, Grid, Uses)) :-
    about(Index, Next, Reference).

known_objects(Store, Covered, _-Key, known-Part) :-
    key_grid(Store, Key, Grid),
    Part is Grid /\ Covered.

link(Index, Covered, Reach, Least, literal(Literal, _, Uses, Sole), Link-Part) :-
    popcount(Sole /\ Reach) > Least,
    Part is Sole /\ Covered,
    Own is Uses \/ 1 << Index,
    Link = link(reference('$VAR'(Index), [Literal]), Part, Own).

follows([], _, link(_, _, _)).
follows([Previous|_], Mask, Link) :-
    Previous-Link = link(_, Before, Last)-link(_, Grid, Uses),
    (   getbit(Uses, msb(Last)) =:= 1
    ->  true
    ;   ( is_name(Previous) -> is_name(Link) ; true ),
        Grid /\ Mask > Before /\ Mask
    ).
