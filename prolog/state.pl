:- module(pyndr_state,
          [ new_state/3,                % +Facts, +Objects, -State
            state_facts/2,              % +State, -Facts
            state_object/2,             % +State, ?Object
            state_atom/3,               % +State, +Name, ?Args
            state_value/4,              % +State, +Name, ?Args, ?Value
            apply_outcome/3,            % +Effects, +State, -Next
            state_changes/4             % +State, +Next, -Added, -Deleted
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, partition/4]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> States (section 3.1)

A state is state(Objects, Facts), two sorted lists. A fact is a ground term
such as `on(a,b)` or `wet`, or the value of a function, such as `size(a)=2`,
`colour(a)=red` or `owner(a)=b`. What is not listed is false, and a function
that is not listed has no value.

Objects are atoms. They are the arguments of the facts and whatever else is
named when the state is made. A function's value is an object only if it is one
of these, so `red` above is a mere symbol.

Facts are data: nothing here calls them.
*/

%!  new_state(+Facts:list, +Objects:list(atom), -State) is det.
%
%   Objects adds to the objects that Facts mention.
%
%   ```
%   ?- new_state([on(a,t), size(a)=2], [b], State).
%   State = state([a, b, t], [on(a, t), size(a)=2]).
%   ```

new_state(Facts, Named, state(Objects, Sorted)) :-
    sort(Facts, Sorted),
    findall(Object, ( member(Fact, Sorted), mentions(Fact, Object) ), Mentioned),
    append(Named, Mentioned, All),
    sort(All, Objects).

mentions(Function=_, Object) :-
    !,
    mentions(Function, Object).
mentions(Fact, Object) :-
    compound(Fact),
    arg(_, Fact, Object).

%!  state_facts(+State, -Facts:list) is det.

state_facts(state(_, Facts), Facts).

%!  state_object(+State, ?Object) is nondet.

state_object(state(Objects, _), Object) :-
    element(Object, Objects).

%!  state_atom(+State, +Name, ?Args:list) is nondet.
%
%   The primitive predicate Name is true of Args, a list of known length.

state_atom(state(_, Facts), Name, Args) :-
    Fact =.. [Name|Args],
    element(Fact, Facts).

%!  state_value(+State, +Name, ?Args:list, ?Value) is nondet.
%
%   The primitive function Name has Value at Args, a list of known length.

state_value(state(_, Facts), Name, Args, Value) :-
    Function =.. [Name|Args],
    element(Function=Value, Facts).

element(Element, Set) :-
    (   ground(Element)
    ->  memberchk(Element, Set)
    ;   member(Element, Set)
    ).

%!  apply_outcome(+Effects:list, +State, -Next) is det.
%
%   Next is State after the ground literals Effects; all else stays as it was
%   (the frame assumption). Two variables may name one object, so effects can
%   clash. Then an add beats a delete, as in PDDL, and of two values for one
%   function the later wins.

apply_outcome(Effects, state(Objects, Facts0), Next) :-
    partition(negative, Effects, Deletes, Adds),
    foldl(apply_effect, Deletes, Facts0, Facts1),
    foldl(apply_effect, Adds, Facts1, Facts),
    new_state(Facts, Objects, Next).

negative(not(_)).

apply_effect(not(Literal), Facts0, Facts) :-
    literal_fact(Literal, Fact),
    exclude(==(Fact), Facts0, Facts).
apply_effect(atom(Name, Args), Facts, [Fact|Facts]) :-
    Fact =.. [Name|Args].
apply_effect(compare(=, apply(Name, Args), term(Value)), Facts0, [Function=Value|Facts]) :-
    Function =.. [Name|Args],
    exclude(subsumes_term(Function=_), Facts0, Facts).

literal_fact(atom(Name, Args), Fact) :-
    Fact =.. [Name|Args].
literal_fact(compare(=, apply(Name, Args), term(Value)), Function=Value) :-
    Function =.. [Name|Args].

%!  state_changes(+State, +Next, -Added:list, -Deleted:list) is det.

state_changes(state(_, Before), state(_, After), Added, Deleted) :-
    exclude(listed(Before), After, Added),
    exclude(listed(After), Before, Deleted).

listed(Facts, Fact) :-
    memberchk(Fact, Facts).
