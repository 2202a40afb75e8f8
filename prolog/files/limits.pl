:- module(pyndr_limits,
          [ text_fault/3,               % +Text, -Line, -Message
            term_fault/2,               % +Term, -Message
            max_arity/1                 % -Limit
          ]).
:- use_module(library(lists), [member/2]).
:- autoload(library(terms), [same_functor/2]).

/** <module> The limits on concepts and models

They are far above what people write, and are those of examples (docs/formats.md).
*/

%!  max_arity(-Limit:integer) is det.

max_arity(32).

max_depth(100).
max_name_length(1000).
max_digits(100).

% Ten times max_depth/1, since brackets in names and comments are counted too.
max_brackets(1000).

too_deep(Message) :-
    max_depth(Depth),
    format(atom(Message), 'the clause is nested over the limit of ~d deep', [Depth]).

%!  text_fault(+Text, -Line:integer, -Message:atom) is semidet.
%
%   Text is nested too deep to be given to the reader, which recurses in C:
%   inside Python nothing guards that stack. The count takes in the brackets of
%   comments and names too, so it is generous, and term_fault/2 is exact.

text_fault(Text, Line, Message) :-
    string_codes(Text, Codes),
    deep_line(Codes, 0, 1, Line),
    too_deep(Message).

deep_line([Code|Codes], Depth0, Line0, Line) :-
    (   bracket(Code, Step)
    ->  Depth is max(Depth0 + Step, 0),
        (   max_brackets(Limit),
            Depth > Limit
        ->  Line = Line0
        ;   deep_line(Codes, Depth, Line0, Line)
        )
    ;   Code == 0'\n
    ->  Next is Line0 + 1,
        deep_line(Codes, Depth0, Next, Line)
    ;   deep_line(Codes, Depth0, Line0, Line)
    ).

bracket(0'(, 1).
bracket(0'[, 1).
bracket(0'{, 1).
bracket(0'), -1).
bracket(0'], -1).
bracket(0'}, -1).

%!  term_fault(+Term, -Message:atom) is semidet.
%
%   Term is nested too deep, or holds a name or a number that is not allowed.

term_fault(Term, Message) :-
    max_depth(Depth),
    once(fault(Term, Depth, Message)).

fault(Term, Depth, Message) :-
    (   compound(Term)
    ->  Inner is Depth - 1,
        (   Inner < 0
        ->  too_deep(Message)
        ;   side_by_side(Term, First, Rest)
        ->  ( fault(First, Inner, Message) ; fault(Rest, Depth, Message) )
        ;   compound_name_arguments(Term, Name, Args),
            member(Part, [Name|Args]),
            fault(Part, Inner, Message)
        )
    ;   atom(Term)
    ->  name_fault(Term, Message)
    ;   rational(Term),
        max_digits(Limit),
        \+ ( integer(Term), abs(Term) < 10^Limit ),
        format(atom(Message),
               'a number is a decimal, or an integer within the limit of ~d digits', [Limit])
    ).

% The items of a list, a conjunction or a disjunction are all at one depth.
side_by_side(Term, First, Rest) :-
    ( Term = [First|Rest] ; Term = (First, Rest) ; Term = (First ; Rest) ),
    compound(Rest),
    same_functor(Term, Rest).

name_fault(Name, Message) :-
    atom_length(Name, Length),
    max_name_length(Limit),
    (   Length > Limit
    ->  format(atom(Message), 'a name is over the limit of ~D characters', [Limit])
    ;   atom_codes(Name, Codes),
        ( Codes == [] ; member(Code, Codes), ( Code < 0'\s ; Code == 0x7F ) ),
        format(atom(Message), 'the name ~q is empty or has a control character', [Name])
    ).
