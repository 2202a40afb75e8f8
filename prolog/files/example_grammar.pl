:- module(pyndr_example_grammar,
          [ transition//4,              % -Before, -Action, -After, -Objects
            layout//0,
            here//1,                    % -Rest
            mistake/3                   % +Format, +Args, +Rest
          ]).
:- use_module(library(lists), [select/3]).
:- use_module('../numbers', [normal_number/2]).
:- use_module(limits, [max_arity/1]).

/** <module> The grammar of a `transition` term

It is that of pyndr/formats/prolog_examples.py. Prolog's own reader would take
`BLOCK-A` for a subtraction of variables and `007` for 7, and is not used.
*/

%!  here(-Rest:codes)// is det.

here(Codes, Codes, Codes).

%!  mistake(+Format, +Args:list, +Rest:codes)
%
%   Throws mistake(Message, Left), where Left counts the characters from the mistake on.

mistake(Format, Args, Rest) :-
    format(atom(Message), Format, Args),
    length(Rest, Left),
    throw(mistake(Message, Left)).

%!  transition(-Before:list, -Action, -After, -Objects:list)// is semidet.
%
%   After is a list of facts, or `none`. A value that reads as NaN or infinity is
%   doubtful(Name, Rest), where Rest is the text from there on. The last arguments
%   `done` and reward(R) are passed over, since queries ask only about the states.

transition(Before, action(Name, Args), After, Objects) -->
    "transition", layout, mark(0'(), list(fact, Before), mark(0',), term(Name, Args),
    (   mark(0',)
    ->  (   list(fact, After)
        ->  []
        ;   mark(0'_), { After = none }
        ),
        (   mark(0',), list(name, Objects)
        ->  []
        ;   { After \== none, Objects = [] }
        ),
        last_arguments([done, reward])
    ;   { After-Objects = none-[] }
    ),
    mark(0')), ".".

% Each of Kinds may come once.
last_arguments(Kinds) -->
    (   mark(0',)
    ->  { select(Kind, Kinds, Others) }, last_argument(Kind), last_arguments(Others)
    ;   []
    ).

last_argument(done) -->
    "done", layout.
last_argument(reward) -->
    "reward", layout, mark(0'(), here(Here), value(Reward), mark(0')),
    { number(Reward) -> true ; mistake('a reward is a finite number', [], Here) }.

list(Item, Items) -->
    mark(0'[), items(Item, 0'], Items).

items(Item, Close, Items) -->
    (   mark(Close)
    ->  { Items = [] }
    ;   some_items(Item, Close, Items)
    ).

some_items(Item, Close, [First|Rest]) -->
    call(Item, First),
    (   mark(0',)
    ->  some_items(Item, Close, Rest)
    ;   mark(Close), { Rest = [] }
    ).

fact(Fact) -->
    term(Name, Args),
    { Term =.. [Name|Args] },
    (   mark(0'=)
    ->  value(Value), { Fact = (Term=Value) }
    ;   { Fact = Term }
    ).

term(Name, Args) -->
    here(Here),
    name(Name),
    { once(( sub_atom(Name, _, 1, _, Char), char_type(Char, alnum) )),
      \+ ( sub_atom(Name, 0, 1, _, First), memberchk(First, [~, !, '\u00AC']) )
    },
    (   mark(0'()
    ->  items(name, 0'), Args)
    ;   { Args = [] }
    ),
    { length(Args, Arity),
      max_arity(Limit),
      (   Arity =< Limit
      ->  true
      ;   mistake('~w has ~D arguments, and the limit is ~d', [Name, Arity, Limit], Here)
      )
    }.

value(Value) -->
    here(Here),
    name(Name),
    { Here = [First|_],
      atom_codes(Name, Codes),
      (   quote(First)
      ->  Value = Name
      ;   phrase(( sign, digits ), Codes)
      ->  number_codes(Value, Codes)
      ;   phrase(real, Codes)
      ->  real_value(Name, Here, Value)
      ;   downcase_atom(Name, Lower), atom_codes(Lower, Letters), phrase(non_finite, Letters)
      ->  Value = doubtful(Name, Here)
      ;   Value = Name
      )
    }.

non_finite -->
    sign, ( digits, ".", digits ; [] ), ( "nan" ; "inf" ; "infinity" ).

% Prolog wants a digit on both sides of the point, where a file may have `.5` or `5.`.
real_value(Name, Here, Value) :-
    downcase_atom(Name, Lower),
    atomic_list_concat([Mantissa|Exponent], e, Lower),
    atomic_list_concat([Whole|Fraction], '.', Mantissa),
    ( memberchk(Whole, ['', -, +]) -> Zero = '0' ; Zero = '' ),
    atomic_list_concat([Whole, Zero, '.'|Fraction], Start),
    atom_concat(Start, '0', Decimal),
    atomic_list_concat([Decimal|Exponent], e, Text),
    (   catch(atom_number(Text, Number), error(_, _), fail)
    ->  normal_number(Number, Value)
    ;   mistake('~w is not a finite number; quote it if it is a name', [Name], Here)
    ).

real -->
    sign,
    ( digits, ( "." ; [] ), ( digits ; [] ) ; ".", digits ),
    ( ( "e" ; "E" ), sign, digits ; [] ).

sign --> "-" ; "+" ; [].

digits -->
    [Code], { between(0'0, 0'9, Code) },
    ( digits -> [] ; [] ).

name(Name) -->
    (   [Quote], { quote(Quote) }
    ->  quoted(Quote, Codes)
    ;   bare(Codes)
    ),
    { Codes \== [], atom_codes(Name, Codes) },
    layout.

quote(0'\').
quote(0'").

quoted(Quote, Codes) -->
    (   ( "\\", [Code] ; "''", { Quote == 0'\', Code = Quote } )
    ->  { Codes = [Code|Rest] }, quoted(Quote, Rest)
    ;   [Quote]
    ->  { Codes = [] }
    ;   [Code], { Code >= 0'\s, Codes = [Code|Rest] }, quoted(Quote, Rest)
    ).

bare([Code|Codes]) -->
    \+ "/*",
    [Code],
    { Code > 0'\s, \+ punctuation(Code), \+ code_type(Code, space) },
    !,
    bare(Codes).
bare([]) -->
    [].

punctuation(Code) :-
    memberchk(Code, `(),=[]'"%\\<>;|`).

mark(Code) -->
    [Code], layout.

%!  layout// is det.
%
%   Spaces and comments.

layout -->
    (   [Code], { code_type(Code, space) ; Code == 0xA0 }
    ->  layout
    ;   "%"
    ->  rest_of_line, layout
    ;   "/*", rest_of_comment
    ->  layout
    ;   []
    ).

rest_of_line -->
    (   [Code], { Code \== 0'\n }
    ->  rest_of_line
    ;   []
    ).

rest_of_comment -->
    (   "*/"
    ->  []
    ;   [_], rest_of_comment
    ).
