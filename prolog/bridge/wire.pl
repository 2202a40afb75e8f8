:- module(pyndr_wire,
          [ term_wire/2,                % +Term, -Wire
            wire_term/2,                % +Wire, -Term
            literal_wire/2,             % +Literal, -Wire
            wire_literals/2,            % +Wire, -Literals
            wire_antecedent/2,          % +Wire, -Antecedent
            wire_state/2,               % +Wire, -State
            fact_wire/2                 % +Fact, -Wire
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module('../state', [new_state/3]).

/** <module> Terms as Janus carries them

Janus converts numbers, atoms, lists and tuples, but not compound terms. A
Python tuple arrives as a term with the functor `-`. Replies use lists only,
because Janus 1.5.3 never frees the members of a tuple that it builds.

Models and concepts cross as nested lists, [Functor|Arguments], with ['[]'|Items]
for a list and ['$VAR', N] for a variable. Rules in the search and states cross
far more often, and arrive as the Python tuples that they are.
*/

%!  term_wire(+Term, -Wire) is det.

term_wire(Term, Wire) :-
    copy_term(Term, Copy),
    numbervars(Copy, 0, _),
    ground_wire(Copy, Wire).

ground_wire(Term, Wire) :-
    (   is_list(Term)
    ->  maplist(ground_wire, Term, Items),
        Wire = ['[]'|Items]
    ;   compound(Term)
    ->  compound_name_arguments(Term, Functor, Args),
        maplist(ground_wire, Args, Items),
        Wire = [Functor|Items]
    ;   Wire = Term
    ).

%!  wire_term(+Wire, -Term) is det.

wire_term(Wire, Term) :-
    wire_term(_Variables, Wire, Term).

wire_term(Variables, Wire, Term) :-
    (   Wire = ['$VAR', N]
    ->  memberchk(N-Term, Variables)
    ;   Wire = [Functor|Items]
    ->  maplist(wire_term(Variables), Items, Args),
        (   Functor == '[]'
        ->  Term = Args
        ;   compound_name_arguments(Term, Functor, Args)
        )
    ;   Term = Wire
    ).

%!  literal_wire(+Literal, -Wire:list) is det.
%
%   Wire is [Name, Args, Positive, Op, Value], the fields of Python's Literal.

literal_wire(not(Literal), [Name, Args, @(false)|Test]) :-
    literal_wire(Literal, [Name, Args, _|Test]).
literal_wire(atom(Name, Terms), [Name, Args, @(true), '', @(none)]) :-
    maplist(variable_wire, Terms, Args).
literal_wire(compare(Op, apply(Name, Terms), term(Term)), [Name, Args, @(true), Op, Value]) :-
    maplist(variable_wire, [Term|Terms], [Value|Args]).

variable_wire(Term, Wire) :-
    (   Term = var(Index)
    ->  Wire = [Index]
    ;   Wire = Term
    ).

%!  wire_antecedent(+Wire, -Antecedent) is det.

wire_antecedent(-(Args0, References0, Context0), antecedent(Args, References, Context)) :-
    items(wire_variable, Args0, Args),
    items(wire_reference, References0, References),
    wire_literals(Context0, Context).

wire_reference(-(Index)-Restriction0, reference(var(Index), Restriction)) :-
    wire_literals(Restriction0, Restriction).

%!  wire_literals(+Wire, -Literals:list) is det.

wire_literals(Wire, Literals) :-
    items(wire_literal, Wire, Literals).

wire_literal(-(Name, Args0, @(Positive), Op, Value0), Literal) :-
    items(wire_variable, Args0, Args),
    (   Op == ''
    ->  Affirmed = atom(Name, Args)
    ;   wire_variable(Value0, Value),
        Affirmed = compare(Op, apply(Name, Args), term(Value))
    ),
    (   Positive == true
    ->  Literal = Affirmed
    ;   Literal = not(Affirmed)
    ).

wire_variable(Wire, Term) :-
    (   Wire = -(Index)
    ->  Term = var(Index)
    ;   Term = Wire
    ).

items(Convert, Tuple, Terms) :-
    compound_name_arguments(Tuple, -, Items),
    maplist(Convert, Items, Terms).

%!  wire_state(+Wire, -State) is det.

wire_state(Facts0-Objects, State) :-
    maplist(wire_fact, Facts0, Facts),
    new_state(Facts, Objects, State).

wire_fact(-(Name, Tuple, Value), Fact) :-
    compound_name_arguments(Tuple, -, Args),
    Term =.. [Name|Args],
    (   Value == @(none)
    ->  Fact = Term
    ;   Fact = (Term=Value)
    ).

%!  fact_wire(+Fact, -Wire:list) is det.

fact_wire(Fact, [Name, Args, Value]) :-
    (   Fact = (Term=Value)
    ->  true
    ;   Term = Fact,
        Value = @(none)
    ),
    Term =.. [Name|Args].
