:- module(pyndr_example_file,
          [ read_example_files/2,       % +Files, -Examples
            fact_symbol/2               % +Fact, -Symbol
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/2, append/3, member/2]).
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
    foldl(read_file, Files, Lists, [], _),
    append(Lists, Examples).

read_file(File, Examples, Known0, Known) :-
    file_text(File, Text),
    string_codes(Text, Codes),
    catch(examples(Examples, Known0, Known, Codes, []),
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

examples(Examples, Known0, Known) -->
    layout,
    here(Here),
    (   { Here == [] }
    ->  { Examples-Known = []-Known0 }
    ;   transition(Before, Action, After, Objects)
    ->  { example(Before, Action, After, Objects, Example),
          check(Example, Here, Known0, Known1),
          Examples = [Example|Rest]
        },
        examples(Rest, Known1, Known)
    ;   ( ":-" ; "?-" )
    ->  { mistake('directives are not allowed; this file is read as data', [], Here) }
    ;   ( "{" ; "[" ; "(" )
    ->  { mistake('plain swipl reads only transition terms; open other formats with pyndr shell',
                  [], Here) }
    ;   { mistake('the form is transition([facts], action, [facts]).', [], Here) }
    ).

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
