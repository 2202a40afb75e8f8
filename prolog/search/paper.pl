:- module(pyndr_paper,
          [ absent_literals/5,          % +Store, +Antecedent, +Focus, +Constants, -Literals
            true_literals/6,            % +Store, +Antecedent, +Example, +Subject, +Constants, -Literals
            unnamed_slots/4             % +Store, +Antecedent, +Example, -Slots
          ]).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module('../sets/bits', [grid_pairs/3]).
:- use_module('../sets/literals', [all_bits/3]).
:- use_module('../sets/rules', [cover/4]).
:- use_module('../sets/store', [store_shape/2]).
:- use_module(candidates, [candidates/5]).
:- use_module(changes, [unnamed_objects/3]).
:- set_prolog_flag(optimise, true).

/** <module> The literals that the paper's operators ask for (section 5.1.5)

Nothing here ranks a literal. sets/literals.pl explains the Focus.
*/

%!  absent_literals(+Store, +Antecedent, +Focus, +Constants:list, -Literals:list) is det.
%
%   Literals are the positive ones over the terms of Antecedent and Constants.
%   Those that would change nothing or leave nothing are not listed.

absent_literals(Store, Antecedent, Focus, Constants, Literals) :-
    cover(Store, Antecedent, Env, Cover),
    candidates(Store, Env, Focus, Constants, Pairs),
    findall(Literal,
            ( member(Literal-Bits, Pairs),
              Literal \= not(_),
              ( Focus == context -> Part is Bits /\ Cover, Part =\= 0, Part =\= Cover ; true )
            ),
            Literals).

%!  true_literals(+Store, +Antecedent, +Example:integer, +Subject, +Constants:list,
%!                -Literals:list) is det.
%
%   Literals are the boolean and equality literals that hold in Example (Figure 5,
%   step 1). Subject is `context`, or [Variable, Slot] for the restriction of a new
%   variable that is to name the object in Slot.
%
%   A literal is left out if the others imply it on all the examples, since trimming
%   would drop it at no loss. As in the paper's example, negative literals go first.

true_literals(Store, Antecedent, Example, Subject, Constants, Literals) :-
    ( Subject = [Focus, Slot] -> true ; Focus-Slot = context-0 ),
    store_shape(Store, shape(Size, _)),
    Bit is Slot*Size + Example,
    cover(Store, Antecedent, Env, _),
    candidates(Store, Env, Focus, Constants, Pairs),
    include(true_at(Bit), Pairs, True),
    reverse(True, PlainestLast),
    all_bits(Store, Focus, All),
    with_later(PlainestLast, All, Entries, Whole),
    foldl(unless_implied(Whole), Entries, []-All, Literals-_).

true_at(Bit, Literal-Bits) :-
    ( Literal = atom(_, _) ; Literal = not(atom(_, _)) ; Literal = compare(=, _, _) ),
    !,
    getbit(Bits, Bit) =:= 1.

% Each literal is paired with the conjunction of all after it, so that one pass is enough.
with_later([], All, [], All).
with_later([Literal-Bits|Pairs], All, [entry(Literal, Bits, Later)|Entries], Whole) :-
    with_later(Pairs, All, Entries, Later),
    Whole is Later /\ Bits.

unless_implied(Whole, entry(Literal, Bits, Later), Kept0-Earlier0, Kept-Earlier) :-
    (   Earlier0 /\ Later =:= Whole
    ->  Kept-Earlier = Kept0-Earlier0
    ;   Kept = [Literal|Kept0],
        Earlier is Earlier0 /\ Bits
    ).

%!  unnamed_slots(+Store, +Antecedent, +Example:integer, -Slots:list) is det.
%
%   Slots hold the objects that change in Example and have no variable.

unnamed_slots(Store, Antecedent, Example, Slots) :-
    cover(Store, Antecedent, Env, _),
    unnamed_objects(Store, Env, Grid),
    store_shape(Store, Shape),
    grid_pairs(Shape, Grid, Pairs),
    findall(Slot, ( member(Slot-Set, Pairs), getbit(Set, Example) =:= 1 ), Slots).
