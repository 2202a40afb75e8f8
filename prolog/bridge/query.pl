:- module(pyndr_bridge_query,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module('../pyndr', []).
:- use_module('../query/answers').
:- use_module('../query/names', [term_text/2]).
:- use_module('../query/session', [keep_note/2, open_session/3, session_note/2]).
:- use_module('../query/slips', [check_state/1]).
:- use_module('../state', [apply_changes/3]).
:- use_module(wire, [encode_fact/2, decode_changes/2, decode_state/2]).

/** <module> A user's query

Each runs in a temporary module, so whatever it asserts is gone when it ends.
*/

%!  request(+Name, +Arguments:list, -Answer) is det.
%
%   Name is `values`, `text` or `plan`. Answer is [ok, Warnings, Printed, Answers] or
%   [failed, Warnings, Message].

request(Form, [Model, Text, Given, Cases], [Status, Warnings|Answer]) :-
    keep_note(warnings, []),
    findall(Reply,
            catch(reply(Form, Model, Text, Given, Cases, Reply), Error, failed(Error, Reply)),
            [[Status|Answer]]),
    session_note(warnings, Latest),
    reverse(Latest, Warnings).

% Python gives the warnings itself.
:- multifile user:message_hook/3.
user:message_hook(pyndr_warning(_), warning, _).

reply(Form, Model, Text, Given, Cases, [ok, Printed, Answers]) :-
    read_query(Text, Asked, Own),
    question(Form, Asked-Own, Query-Names),
    optional_state(Given, State),
    maplist(wire_example, Cases, Examples),
    open_session(Model, Examples, State),
    ( State == none -> true ; check_state(State) ),
    Run = pyndr_bridge_query:answers(Form, Query, Module, Names, Answers),
    with_small_stacks(
        with_output_to(string(Printed),
                       in_temporary_module(Module, pyndr_bridge_query:furnish(Module), Run))).

% For a plan the text is the goal, and any instance of it will do.
question(plan, Goal-_, Question) =>
    Question = once(pyndr:plan(\+ \+ Goal, Actions, P))-['Actions'=Actions, 'P'=P].
question(_, Asked, Question) =>
    Question = Asked.

% An endless recursion would take many seconds to fill the usual gigabyte.
stack_allowance(268_435_456).

with_small_stacks(Goal) :-
    stack_allowance(Bytes),
    current_prolog_flag(stack_limit, Usual),
    statistics(stack, Used),
    Limit is min(Usual, 2*Used + Bytes),
    setup_call_cleanup(set_prolog_flag(stack_limit, Limit),
                       once(Goal),
                       set_prolog_flag(stack_limit, Usual)).

failed(Error, [failed, Text]) :-
    error_text(Error, Text).

furnish(Module) :-
    module_property(pyndr, exports(Vocabulary)),
    forall(member(Predicate, Vocabulary), Module:import(pyndr:Predicate)).

optional_state(Wire, State) :-
    (   Wire == @(none)
    ->  State = none
    ;   decode_state(Wire, State)
    ).

wire_example([Before, Name, Args, After], example(State, action(Name, Args), Next)) :-
    decode_state(Before, State),
    (   After == @(none)
    ->  Next = none
    ;   decode_changes(After, Changes),
        apply_changes(Changes, State, Next)
    ).

answers(text, Query, Module, Names, Answers) =>
    print_answers(Query, Module, Names),
    Answers = [].
answers(_, Query, Module, Names, Answers) =>
    findall(Wire,
            ( answer(Query, Module, Names, Bindings), maplist(binding_wire, Bindings, Wire) ),
            Answers).

binding_wire(Name=Value, [Name, Wire]) :-
    (   acyclic_term(Value)
    ->  value_wire(0, Value, Wire)
    ;   term_text(Value, Wire)
    ).

% Python converts a value by recursion, so what lies deeper crosses as text.
deepest_value(100).

% A Python value as it is, or [list|Items], [fact, Name, Args, Value] or [tree, ...].
value_wire(Depth, Term, Wire) :-
    Deeper is Depth + 1,
    (   var(Term)
    ->  Wire = @(none)
    ;   deepest_value(Deepest),
        Depth > Deepest
    ->  term_text(Term, Wire)
    ;   is_list(Term)
    ->  exclude(subsumes_term(objects([_|_])), Term, Items),
        maplist(value_wire(Deeper), Items, Wires),
        Wire = [list|Wires]
    ;   ( atom(Term) ; string(Term) ; integer(Term) ; float(Term), abs(Term) < inf )
    ->  Wire = Term
    ;   Term = Key-Value
    ->  value_wire(Depth, [Key, Value], Wire)
    ;   is_tree(Term)
    ->  Term =.. [Truth|Parts],
        maplist(value_wire(Deeper), Parts, Wires),
        Wire = [tree, Truth|Wires]
    ;   is_fact(Term)
    ->  encode_fact(Term, Parts),
        Wire = [fact|Parts]
    ;   term_text(Term, Wire)
    ).

is_tree(Term) :-
    ( Term = yes(_, _, Trees) ; Term = no(_, _, Trees) ),
    is_list(Trees).

is_fact(Term) :-
    (   Term = (Function=Value)
    ->  ( atom(Value) ; integer(Value) ; float(Value), abs(Value) < inf )
    ;   Function = Term
    ),
    ( atom(Function) ; compound(Function), arg(1, Function, _) ),
    Function =.. [Name|Args],
    maplist(atom, [Name|Args]),
    sub_atom(Name, _, 1, _, Char),
    char_type(Char, alnum).
