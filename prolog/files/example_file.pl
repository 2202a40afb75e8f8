:- module(pyndr_example_file,
          [ read_example_files/2,       % +Files, -Examples
            fact_symbol/2               % +Fact, -Symbol
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../state', [new_state/3]).
:- use_module(concept_file, [misuse/4]).
:- use_module(example_grammar).
:- use_module(text_file, [file_text/2]).

/** <module> Reading `transition` terms as data, for plain swipl

An example is example(State, action(Name, Args), Next), and Next is `none` if it
was left out.
*/

%!  read_example_files(+Files:list, -Examples:list) is det.
%
%   Throws error(pyndr_error(File, Line, Message), _) at the first mistake.

read_example_files(Files, Examples) :-
    foldl(read_file, Files, Read, [], _),
    pairs_keys_values(Read, Lists, Places),
    append(Lists, Examples),
    check_finite(Places).

% A bare nan or inf is a name only if its function has other values, and none is a number.
check_finite(Places) :-
    findall(Name-Kind,
            ( member(_-_-Values, Places), member(Name-Value, Values), value_kind(Value, Kind) ),
            Listed),
    sort(Listed, Kinds),
    forall(( member(File-Text-Values, Places),
             member(Name-doubtful(Written, Rest), Values),
             ( memberchk(Name-number, Kinds) ; \+ memberchk(Name-name, Kinds) )
           ),
           ( format(atom(Message), '~w has the value ~w, which is not a finite number; leave \c
                    the fact out, or quote the value if it is a name', [Name, Written]),
             length(Rest, Left),
             blame(File, Text, Left, Message)
           )).

value_kind(Value, number) :- number(Value).
value_kind(Value, name) :- atom(Value).

read_file(File, Examples-(File-Text-Values), Known0, Known) :-
    file_text(File, Text),
    string_codes(Text, Codes),
    catch(examples(Examples, Values, Known0, Known, Codes, []),
          mistake(Message, Left),
          blame(File, Text, Left, Message)),
    (   Examples == []
    ->  throw(error(pyndr_error(File, 1, 'the file has no examples: it is empty'), _))
    ;   true
    ).

blame(File, Text, Left, Message) :-
    sub_string(Text, 0, _, Left, Before),
    aggregate_all(count, sub_string(Before, _, 1, _, "\n"), Breaks),
    Line is Breaks + 1,
    throw(error(pyndr_error(File, Line, Message), _)).

% Values holds Name-Value for each value of a function, as the grammar gives it.
examples(Examples, Values, Known0, Known) -->
    layout,
    here(Here),
    (   { Here == [] }
    ->  { Examples-Values-Known = []-[]-Known0 }
    ;   transition(Written, Action, WrittenAfter, Objects)
    ->  { facts(Written, Before, Values, Values1),
          facts(WrittenAfter, After, Values1, Later),
          example(Before, Action, After, Objects, Example),
          check(Example, Here, Known0, Known1),
          Examples = [Example|Rest]
        },
        examples(Rest, Later, Known1, Known)
    ;   ( ":-" ; "?-" )
    ->  { mistake('directives are not allowed; this file is read as data', [], Here) }
    ;   ( "{" ; "[" ; "(" )
    ->  { mistake('plain swipl reads only transition terms; open other formats with pyndr shell',
                  [], Here) }
    ;   { mistake('the form is transition([facts], action, [facts]).', [], Here) }
    ).

facts(none, none) --> !.
facts(Written, Facts) --> foldl(fact, Written, Facts).

fact(Function=Given, Function=Value) -->
    !,
    { functor(Function, Name, _),
      ( Given = doubtful(Value, _) -> true ; Value = Given )
    },
    [Name-Given].
fact(Fact, Fact) -->
    [].

% Actions neither make nor destroy objects, so both states get all that the example names.
example(Before, Action, After, Named, example(State, Action, Next)) :-
    Action = action(_, Args),
    append(Args, Named, Objects0),
    (   After == none
    ->  new_state(Before, Objects0, State),
        Next = none
    ;   new_state(After, Objects0, state(Objects1, Facts)),
        new_state(Before, Objects1, State),
        State = state(Objects, _),
        Next = state(Objects, Facts)
    ).

check(example(State, _, Next), Here, Known0, Known) :-
    forall(( member(state(_, Facts), [State, Next]), append(_, [F=V, F=W|_], Facts) ),
           mistake('a function has two values: ~q and ~q', [F=V, F=W], Here)),
    findall(Fact, ( member(state(_, Facts), [State, Next]), member(Fact, Facts) ), All),
    foldl(check_use(Here), All, Known0, Known).

check_use(Here, Fact, Known0, Known) :-
    fact_symbol(Fact, Symbol),
    (   memberchk(Symbol, Known0)
    ->  Known = Known0
    ;   misuse(Symbol, Known0, Format, Args)
    ->  mistake(Format, Args, Here)
    ;   Known = [Symbol|Known0]
    ).

%!  fact_symbol(+Fact, -Symbol) is det.

fact_symbol(Function=_, function(Name, Arity)) :-
    !,
    functor(Function, Name, Arity).
fact_symbol(Fact, predicate(Name, Arity)) :-
    functor(Fact, Name, Arity).
