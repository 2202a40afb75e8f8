:- module(pyndr_state,
          [ new_state/3,                % +Facts, +Objects, -State
            state_facts/2,              % +State, -Facts
            state_object/2,             % +State, ?Object
            state_atom/3,               % +State, +Name, ?Args
            state_value/4,              % +State, +Name, ?Args, ?Value
            apply_outcome/3,            % +Effects, +State, -Next
            outcome_changes/3,          % +Effects, -Deleted, -Added
            changes_made/3,             % +Effects, +State, -Changes
            apply_changes/3,            % +Changes, +State, -Next
            changes_between/3,          % +State, +Next, -Changes
            state_changes/4             % +State, +Next, -Added, -Deleted
          ]).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_subtract/3]).

/** <module> States (section 3.1)

A state is state(Objects, Facts), two sorted lists. A fact is a ground term
such as `on(a,b)` or `wet`, or the value of a function, such as `size(a)=2`,
`colour(a)=red` or `owner(a)=b`. What is not listed is false, and a function
that is not listed has no value.

Objects are atoms. They are the arguments of the facts and whatever else is
named when the state is made. A function's value is an object only if it is one
of these, so `red` above is a mere symbol.

_Changes_ are a sorted list of +Fact for each fact that becomes true, and -Fact for each
that becomes false.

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

% A large set may be indexed(Goal) in place of a list, where Goal lists its elements.
element(Element, Set) :-
    (   Set = indexed(Goal)
    ->  call(Goal, Element)
    ;   ground(Element)
    ->  memberchk(Element, Set)
    ;   member(Element, Set)
    ).

%!  apply_outcome(+Effects:list, +State, -Next) is det.
%
%   Next is State after the ground literals Effects; all else stays as it was
%   (the frame assumption). Two variables may name one object, so effects can
%   clash. Then an add beats a delete, as in PDDL, and of two values for one
%   function the later wins.

apply_outcome(Effects, State, Next) :-
    changes_made(Effects, State, Changes),
    apply_changes(Changes, State, Next).

%!  changes_made(+Effects:list, +State, -Changes:list) is det.
%!  apply_changes(+Changes:list, +State, -Next) is det.
%!  changes_between(+State, +Next, -Changes:list) is det.

changes_made(Effects, state(_, Facts), Changes) :-
    outcome_changes(Effects, Deleted, Added),
    findall(Change,
            (   member(Fact, Added), \+ memberchk(Fact, Facts), Change = +Fact
            ;   member(Fact, Deleted), memberchk(Fact, Facts), \+ memberchk(Fact, Added),
                Change = -Fact
            ),
            All),
    sort(All, Changes).

apply_changes(Changes, state(Objects, Facts0), Next) :-
    findall(Fact,
            ( member(+Fact, Changes) ; member(Fact, Facts0), \+ memberchk(-Fact, Changes) ),
            Facts),
    new_state(Facts, Objects, Next).

changes_between(State, Next, Changes) :-
    state_changes(State, Next, Added, Deleted),
    findall(Change,
            ( member(Fact, Added), Change = +Fact ; member(Fact, Deleted), Change = -Fact ),
            Changes).

matches(Patterns, Fact) :-
    \+ \+ memberchk(Fact, Patterns).

%!  outcome_changes(+Effects:list, -Deleted:list, -Added:list) is det.
%
%   In any state, Effects removes the facts that match Deleted, and then adds Added.
%
%   ```
%   ?- outcome_changes([compare(=, apply(size, [a]), term(2))], Deleted, Added).
%   Deleted = [size(a)=_], Added = [size(a)=2].
%   ```

outcome_changes(Effects, Deleted, Added) :-
    foldl(effect_changes, Effects, []-[], Deleted-Added).

effect_changes(not(Effect), Deleted-Added, [Fact|Deleted]-Added) :-
    !,
    effect_changes(Effect, []-[], _-[Fact]).
effect_changes(atom(Name, Args), Deleted-Added, Deleted-[Fact|Added]) :-
    !,
    Fact =.. [Name|Args].
effect_changes(compare(=, apply(Name, Args), term(Value)), Deleted-Earlier,
               [Function=_|Deleted]-[Function=Value|Added]) :-
    Function =.. [Name|Args],
    exclude(matches([Function=_]), Earlier, Added).

%!  state_changes(+State, +Next, -Added:list, -Deleted:list) is det.

state_changes(state(_, Before), state(_, After), Added, Deleted) :-
    ord_subtract(After, Before, Added),
    ord_subtract(Before, After, Deleted).
