:- module(pyndr_wire,
          [ encode/2,                   % +Term, -Wire
            decode/2,                   % +Wire, -Term
            decode_each/2,              % +Wire, -Terms
            decode_state/2,             % +Wire, -State
            decode_changes/2,           % +Wire, -Changes
            decode_relation/2,          % +Wire, -Relation
            decode_tuple/2,             % +Wire, -Tuple
            encode_fact/2               % +Fact, -Wire
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(varnumbers), [varnumbers/2]).

/** <module> Terms as Janus carries them

Janus converts numbers, atoms and lists, but not compound terms. So formulas, rules
and all else cross as nested lists: [Functor|Arguments], or ['[]'|Items] for a list.
A variable is '$VAR'(N). pyndr/engine/wire.py is the other end.

States cross in bulk, and their facts arrive as Python tuples, whose functor is `-`.
Replies have no tuples, because Janus 1.5.3 never frees their members.
*/

%!  encode(+Term, -Wire) is det.
%
%   Term has to be ground; numbervars/3 makes it so.

encode(Term, Wire) :-
    (   is_list(Term)
    ->  Wire = ['[]'|Items],
        encode_all(Term, Items)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Functor, Args),
        Wire = [Functor|Items],
        encode_all(Args, Items)
    ;   Wire = Term
    ).

encode_all([], []).
encode_all([Term|Terms], [Wire|Items]) :-
    encode(Term, Wire),
    encode_all(Terms, Items).

%!  decode(+Wire, -Term) is det.

decode(Wire, Term) :-
    (   Wire = [Functor|Items]
    ->  decode_all(Items, Args),
        ( Functor == '[]' -> Term = Args ; compound_name_arguments(Term, Functor, Args) )
    ;   Wire = @(Truth)
    ->  Term = Truth
    ;   Term = Wire
    ).

decode_all([], []).
decode_all([Wire|Items], [Term|Terms]) :-
    decode(Wire, Term),
    decode_all(Items, Terms).

%!  decode_each(+Wire, -Terms:list) is det.
%
%   Wire is a list of rules or concepts, and each gets Prolog variables of its own.

decode_each(Wire, Terms) :-
    decode(Wire, Ground),
    maplist(varnumbers, Ground, Terms).

%!  decode_relation(+Wire, -Relation) is det.
%!  decode_tuple(+Wire, -Tuple:list) is det.
%
%   Relation is relation(Symbol, Rows), as in sets/store.pl. A number that is a
%   value, and not a slot, comes wrapped in a Python tuple.

decode_relation(Written-Listed, relation(Symbol, Rows)) :-
    decode(Written, Symbol),
    maplist(decode_row, Listed, Rows).

decode_row(Wire-Set, Tuple-Set) :-
    decode_tuple(Wire, Tuple).

decode_tuple(Wire, Tuple) :-
    compound_name_arguments(Wire, -, Items),
    maplist(decode_element, Items, Tuple).

decode_element(Item, Element) :-
    ( Item = -(N) -> Element = n(N) ; Element = Item ).

%!  decode_state(+Wire, -State) is det.
%!  decode_changes(+Wire, -Changes:list) is det.
%
%   A state comes with all of its objects listed.

decode_state(Listed-Named, state(Objects, Facts)) :-
    maplist(decode_fact, Listed, Unsorted),
    sort(Unsorted, Facts),
    sort(Named, Objects).

decode_changes(Added-Deleted, Changes) :-
    findall(Change,
            (   member(Wire, Added), decode_fact(Wire, Fact), Change = +Fact
            ;   member(Wire, Deleted), decode_fact(Wire, Fact), Change = -Fact
            ),
            Unsorted),
    sort(Unsorted, Changes).

decode_fact(-(Name, Tuple, Value), Fact) :-
    compound_name_arguments(Tuple, -, Args),
    Term =.. [Name|Args],
    (   Value == @(none)
    ->  Fact = Term
    ;   Fact = (Term=Value)
    ).

%!  encode_fact(+Fact, -Wire:list) is det.

encode_fact(Fact, [Name, Args, Value]) :-
    (   Fact = (Term=Value)
    ->  true
    ;   Term = Fact,
        Value = @(none)
    ),
    Term =.. [Name|Args].
