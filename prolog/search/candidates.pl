:- module(pyndr_candidates,
          [ candidates/5,               % +Store, +Env, +Focus, +Constants, -Pairs
            positive_literals/6,        % +Store, +Env, +Focus, +Constants, +Required, -Pairs
            position_grid/3,            % +Store, +Place, -Grid
            function_range/3            % +Store, +Symbol, -Range
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(lists),
              [append/2, append/3, last/2, member/2, nth0/3, reverse/2, selectchk/3, subset/2]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../sets/bits', [merge_pairs/2, occupied/3, pairs_grid/3]).
:- use_module('../sets/formula', [relation_row/4]).
:- use_module('../sets/literals').
:- use_module('../sets/store').
:- use_module(thresholds, [number_test/5]).
:- set_prolog_flag(optimise, true).

/** <module> Every literal that could be added to a rule

All the search operators draw their literals from here, so a new kind of literal
is learned once literal/4 lists it. sets/literals.pl explains Env, Focus and Bits.
*/

% A function with more values than this is compared with only so many thresholds. ChangeRanges
% then moves the one that was picked.
most_thresholds(32).

% Functions are compared with each other only while there are so few, since all pairs are.
most_compared(24).

%!  candidates(+Store, +Env, +Focus, +Constants:list, -Pairs:list(pair)) is det.
%
%   Pairs holds Literal-Bits for the literals over the variables of Env and
%   Constants that are sometimes true and sometimes false. In a restriction they
%   also mention its variable. The positive come first, and the plainest of those.

candidates(Store, Env, Focus, Constants, Pairs) :-
    remember_in_language(Store, candidates(Env, Focus, Constants), Pairs,
                         signed_literals(Store, Env, Focus, Constants, Pairs)).

signed_literals(Store, Env, Focus, Constants, Pairs) :-
    positive_literals(Store, Env, Focus, Constants, [], Positive),
    all_bits(Store, Focus, All),
    maplist(negation(All), Positive, Negative),
    append(Positive, Negative, Pairs).

negation(All, Literal-Bits, not(Literal)-Rest) :-
    Rest is All xor Bits.

%!  positive_literals(+Store, +Env, +Focus, +Constants:list, +Required:list,
%!                    -Pairs:list(pair)) is det.
%
%   The positive ones among the candidates that mention the variables Required.

positive_literals(Store, Env, Focus, Constants, Required, Pairs) :-
    pairs_keys(Env, Latest),
    reverse(Latest, Variables),
    ( Focus == context -> Own = [] ; Own = [Focus] ),
    append([Variables, Own, Constants], Terms),
    append(Own, Required, Needed),
    all_bits(Store, Focus, All),
    findall(Literal-Bits,
            ( subject(Store, Symbol),
              literal(Symbol, at(Store, Env, Focus, Needed), Terms, Literal-Bits),
              Bits =\= 0,
              Bits =\= All
            ),
            Pairs).

% Where a bound agrees with a predicate on the examples, it is the likelier to fail on larger values.
subject(Store, Subject) :-
    (   store_option(Store, wider)
    ->  member(Subject, [predicate(_, _), function(_, _), equality, comparison]),
        ( compound(Subject) -> store_symbol(Store, Subject) ; true )
    ;   store_symbol(Store, Subject)
    ).

% Each positive literal about a symbol, or of a kind that the paper does not have, with its bits.
literal(predicate(Name, Arity), At, Terms, atom(Name, Args)-Bits) :-
    At = at(Store, Env, Focus, Needed),
    arguments(At, predicate(Name, Arity), Terms, Needed, Args),
    literal_bits(Store, Env, Focus, atom(Name, Args), Bits).
literal(function(Name, Arity), At, Terms, Literal-Bits) :-
    At = at(Store, Env, Focus, Needed),
    Literal = compare(Op, apply(Name, Args), term(Value)),
    function_range(Store, function(Name, Arity), Range),
    arguments(At, function(Name, Arity), Terms, [], Args),
    (   subset(Needed, Args),
        value_bits(Store, Env, Focus, apply(Name, Args), Values),
        findall(N-Part, member(n(N)-Part, Values), Table),
        ( store_option(Store, wider) -> most_thresholds(Most) ; Most = inf ),
        number_test(Table, Most, Op, Value, Bits),
        % This would say only that there is a value, which the lower bound says more safely.
        \+ ( Most < inf, Op == (=<), last(Table, Value-_) )
    ;   Op = (=),
        member(Kind, Range),
        ( Kind = symbol(Value) ; Kind == object, member(Value, Terms) ),
        subset(Needed, [Value|Args]),
        literal_bits(Store, Env, Focus, Literal, Bits)
    ).
literal(equality, At, Terms, compare(=, term(X), term(Y))-Bits) :-
    At = at(Store, Env, Focus, Needed),
    append(Earlier, [X|_], Terms),
    compound(X),
    ( member(Y, Earlier) ; store_option(Store, recurring(Y)) ),
    subset(Needed, [X, Y]),
    ( memberchk(Y-Key, Env) -> true ; Key = constant(Y) ),
    key_grid(Store, Key, Grid),
    (   Focus == context
    ->  memberchk(X-Own, Env),
        key_grid(Store, Own, Mine),
        Same is Grid /\ Mine,
        Same =\= 0,
        store_shape(Store, Shape),
        occupied(Shape, Same, Bits)
    ;   Bits = Grid
    ).
literal(comparison, At, Terms, compare(Op, Left, Right)-Bits) :-
    At = at(Store, Env, Focus, Needed),
    findall(apply(Name, Args),
            ( primitive_symbol(Store, function(Name, Arity)),
              arguments(At, function(Name, Arity), Terms, [], Args)
            ),
            Functions),
    length(Functions, Count),
    most_compared(Most),
    Count =< Most,
    append(_, [Left|Later], Functions),
    member(Right, Later),
    forall(member(Variable, Needed), contains_term(Variable, Left-Right)),
    value_bits(Store, Env, Focus, Left, Lefts),
    value_bits(Store, Env, Focus, Right, Rights),
    member(Op, [=, >=, =<, >, <]),
    compared(Op, Lefts, Rights, Bits).

% A variable is tried only at a position where its object sometimes stands. Without this, a
% predicate of arity 5 would have 32,768 literals over the variables of an action of arity 8.
arguments(at(Store, Env, _, _), Symbol, Terms, Needed, Args) :-
    arg(2, Symbol, Arity),
    length(Needed, Count),
    Count =< Arity,
    length(Positions, Arity),
    foldl(fitting_terms(Store, Env, Symbol, Terms), Positions, 0, _),
    tuple(Positions, Needed, Args).

% One term from each position, with all of Needed among them.
tuple([], [], []).
tuple([Fitting|Positions], Needed0, [Arg|Args]) :-
    member(Arg, Fitting),
    ( selectchk(Arg, Needed0, Needed) -> true ; Needed = Needed0 ),
    \+ ( member(Term, Needed), \+ ( member(Later, Positions), memberchk(Term, Later) ) ),
    tuple(Positions, Needed, Args).

fitting_terms(Store, Env, Symbol, Terms, Fitting, Position, Next) :-
    Next is Position + 1,
    exclude(never_at(Store, Env, Symbol-Position), Terms, Fitting).

never_at(Store, Env, Place, Term) :-
    memberchk(Term-Key, Env),
    remember(Store, shared(Key, Place), Shared,
             ( key_grid(Store, Key, Objects),
               position_grid(Store, Place, Grid),
               Shared is sign(Objects /\ Grid)
             )),
    Shared =:= 0.

%!  position_grid(+Store, +Place:pair, -Grid:integer) is det.
%
%   Grid picks the objects that stand at Place, which is Symbol-Position.

position_grid(Store, Symbol-Position, Grid) :-
    remember(Store, position_grid(Symbol, Position), Grid,
             ( findall(Slot-Set,
                       ( relation_row(Store, Symbol, Tuple, Set),
                         nth0(Position, Tuple, Slot),
                         integer(Slot)
                       ),
                       Rows),
               merge_pairs(Rows, Pairs),
               store_shape(Store, Shape),
               pairs_grid(Shape, Pairs, Grid)
             )).

%!  function_range(+Store, +Symbol, -Range:list) is det.
%
%   Range holds n(Number) and symbol(Name) for the values that the function
%   takes, and `object` if any value is one.

function_range(Store, Symbol, Range) :-
    remember(Store, range(Symbol), Range,
             ( findall(Kind,
                       ( relation_row(Store, Symbol, Tuple, _),
                         last(Tuple, Value),
                         value_kind(Value, Kind)
                       ),
                       Kinds),
               sort(Kinds, Range)
             )).

value_kind(Value, Kind) :-
    (   atom(Value)
    ->  Kind = symbol(Value)
    ;   integer(Value)
    ->  Kind = object
    ;   Kind = Value
    ).
