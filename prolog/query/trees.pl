:- module(pyndr_trees,
          [ print_tree/1                % +Tree
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(names, [term_text/2]).

/** <module> Explanations as people read them
*/

%!  print_tree(+Tree) is det.
%
%   One line for each node of a tree of proofs.pl, indented under its parent.

print_tree(Tree) :-
    print_tree(0, Tree).

print_tree(Indent, more(Count)) :-
    !,
    format('~*c... and ~D more~n', [Indent, 0' , Count]).
print_tree(Indent, Tree) :-
    Tree =.. [Truth, Goal, Reason, Trees],
    goal_text(Goal, Text),
    once(wording(Reason, Truth, Format, Terms)),
    maplist(listed, Terms, Args),
    format(string(Words), Format, Args),
    format('~*c~w ~w~n', [Indent, 0' , Text, Words]),
    Deeper is Indent + 2,
    maplist(print_tree(Deeper), Trees).

goal_text(each(Name):Restriction, Text) :-
    !,
    goal_text(Name:Restriction, Set),
    string_concat("each ", Set, Text).
goal_text(Name:Restriction, Text) :-
    !,
    maplist(term_text, [Name, Restriction], Texts),
    format(string(Text), '{ ~w : ~w }', Texts).
goal_text(Goal, Text) :-
    term_text(Goal, Text).

listed(Term, Text) :-
    (   is_list(Term)
    ->  maplist(term_text, Term, Texts),
        atomic_list_concat(Texts, ', ', Text)
    ;   term_text(Term, Text)
    ).

wording(fact,                _,   'is a fact', []).
wording(no_fact,             _,   'is not a fact', []).
wording(no_value,            _,   'fails: the function has no value', []).
wording(not_an_object,       _,   'fails: the state has no such object', []).
wording(concept,             yes, 'holds by its definition', []).
wording(concept,             no,  'fails by its definition', []).
wording(cases(1),            yes, 'holds, with 1 case', []).
wording(cases(Count),        yes, 'holds, with ~w cases', [Count]).
wording(cases(Count),        no,  'fails: the count is ~w', [Count]).
wording(counterexample,      _,   'fails in this case', []).
wording(steps(1),            _,   'holds in 1 step', []).
wording(steps(Count),        _,   'holds in ~w steps', [Count]).
wording(no_chain,            _,   'fails: there is no such chain', []).
wording(reaches([]),         _,   'fails: there is no first step', []).
wording(reaches(Objects),    _,   'fails: the steps reach only ~w', [Objects]).
wording(same,                yes, 'holds: they are the same', []).
wording(same,                no,  'fails: they are the same', []).
wording(different,           yes, 'holds: they differ', []).
wording(different,           no,  'fails: they differ', []).
wording(calculation,         _,   'by calculation', []).
wording(counted([]),         _,   'holds: no object fits', []).
wording(counted(Objects),    _,   'holds: it counts ~w', [Objects]).
wording(probability(P),      _,   'has probability ~w', [P]).
wording(afterwards(P),       _,   'holds afterwards with probability ~w', [P]).
wording(sum,                 _,   'is the sum of what the rules add', []).
wording(sum(Total),          _,   'fails: the rules add up to ~w', [Total]).
wording(adds(Amount),        yes, 'adds ~w', [Amount]).
wording(adds(_),             no,  'does not apply', []).
wording(ambiguous,           _,   'does not apply: a reference names several objects', []).
wording(witness(Object),     _,   'holds: ~w fits', [Object]).
wording(no_witness,          _,   'fails: no object fits', []).
wording(each(Objects),       yes, 'holds for ~w', [Objects]).
wording(each(_),             no,  'fails for each object that fits', []).
wording(fits(Object),        yes, 'includes ~w', [Object]).
wording(fits(Object),        no,  'does not include ~w', [Object]).
wording(no_rule_in(Group),   _,   'holds in group ~w: no rule without each does', [Group]).
wording(object(Object),      _,   'names ~w', [Object]).
wording(no_object,           _,   'names no object', []).
wording(several(Objects),    _,   'names several objects: ~w', [Objects]).
wording(other_action(Other), _,   'fails: the rule is for ~w', [Other]).
wording(overlap(Rules),      _,   'fails: rules ~w overlap, so the default rule governs', [Rules]).
wording(other_rule,          _,   'fails: another rule covers the action', []).
wording(no_own_rule,         _,   'holds, since no rule of the action\'s own does', []).
wording(no_rule,             yes, 'holds: no other rule does', []).
wording(no_rule,             no,  'is left to the default rule', []).
wording(_,                   yes, 'holds', []).
wording(_,                   no,  'fails', []).
