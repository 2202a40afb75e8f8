:- module(pyndr_slips,
          [ check_state/1,              % +State
            check_objects/1,            % +Term
            warn/2,                     % +Format, +Args
            suggestion/3                % +Name, +Known, -Text
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../files/concept_file', [concept_symbol/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../model', [model_concepts/2, model_settings/2, model_vocabulary/2]).
:- use_module('../state', [state_object/2]).
:- use_module(names, [term_text/2]).
:- use_module(session).

:- multifile prolog:message//1.

/** <module> Warnings about names that are probably mistyped

An unknown name in a state or an action is legal, but no rule then covers and nothing
seems to happen. Each warning is given once in a session.
*/

prolog:message(pyndr_warning(Text)) -->
    [ '~w'-[Text] ].

%!  warn(+Format, +Args:list) is det.

warn(Format, Args) :-
    format(atom(Text), Format, Args),
    session_note(warnings, Given),
    (   memberchk(Text, Given)
    ->  true
    ;   keep_note(warnings, [Text|Given]),
        print_message(warning, pyndr_warning(Text))
    ).

%!  check_state(+State) is det.
%
%   Warns of each predicate or function of State that the rules cannot see.

check_state(State) :-
    state_symbols(State, Symbols),
    forall(member(Symbol, Symbols), ignore(check_symbol(Symbol))).

check_symbol(Symbol) :-
    Symbol =.. [Kind, Name, Arity],
    current_model(Model),
    model_vocabulary(Model, Vocabulary),
    model_concepts(Model, Concepts),
    session_note(loaded, Known),
    (   member(Concept, Concepts),
        concept_symbol(Concept, Symbol)
    ->  model_settings(Model, Settings),
        \+ memberchk(derived(Name), Settings),
        warn('~q/~d is a concept, so its definition decides and the state\'s facts about it are \c
              ignored', [Name, Arity])
    ;   \+ memberchk(Symbol, Known),
        findall(Other, ( member(Other, Known), Other \= action(_, _) ), Others),
        symbol_hint(Name, Others, Hint),
        ( Vocabulary \== [] ; Hint \== '' ),  % a model written by hand need not list its names
        warn('the model never saw the ~w ~q/~d, so its rules ignore it~w', [Kind, Name, Arity, Hint])
    ).

symbol_hint(Name, Symbols, Hint) :-
    (   member(Symbol, Symbols),
        Symbol =.. [Kind, Name, Arity]
    ->  format(atom(Hint), '; there is the ~w ~q/~d', [Kind, Name, Arity])
    ;   findall(Other, ( member(Symbol, Symbols), arg(1, Symbol, Other) ), Names),
        suggestion(Name, Names, Hint)
    ).

%!  check_objects(+Term) is det.
%
%   Warns of each argument, of the actions and formulas in Term, that neither the
%   state nor the model names.

check_objects(Term) :-
    current_state(State),
    current_model(Model),
    forall(( argument_in(Term, Name), \+ state_object(State, Name), \+ argument_in(Model, Name) ),
           ( findall(Object, state_object(State, Object), Objects),
             suggestion(Name, Objects, Hint),
             warn('the state has no object ~q~w', [Name, Hint])
           )).

argument_in(Term, Name) :-
    formula_node(Term, Node),
    ( Node = action(_, Args) ; Node = atom(_, Args) ; Node = apply(_, Args)
    ; Node = is_action(_, _, Args, _)
    ),
    is_list(Args),
    member(Argument, Args),
    atom(Argument),
    Name = Argument.

%!  suggestion(+Name:atom, +Known:list(atom), -Text:atom) is det.
%
%   Text ends a message about Name. It is empty if none of Known is within one slip of it.

suggestion(Name, Known, Text) :-
    letters(Name, Typed),
    (   member(Near, [==, one_slip]),
        member(Other, Known),
        Other \== Name,
        letters(Other, Meant),
        call(Near, Typed, Meant)
    ->  term_text(Other, Shown),
        format(atom(Text), '; did you mean ~w?', [Shown])
    ;   Text = ''
    ).

letters(Name, Letters) :-
    downcase_atom(Name, Lower),
    findall(Char, ( sub_atom(Lower, _, 1, _, Char), char_type(Char, alnum) ), Letters).

% Any two short names differ in a letter, so a wrong letter is a slip only in a longer one.
one_slip(Typed, Meant) :-
    append(Start, Rest, Typed),
    append(Start, Other, Meant),
    (   Rest = [_|Other]
    ;   Other = [_|Rest]
    ;   Rest = [A, B|End], Other = [B, A|End]
    ;   Rest = [_|End], Other = [_|End], Typed = [_, _, _|_]
    ).
