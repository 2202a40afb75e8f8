:- module(pyndr_bridge,
          [ answer/5                    % +Module, +Name, +Arguments, +Dropped, -Reply
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(bridge/held, [argument/2, release/1]).

/** <module> The door that Python knocks on

Each module in bridge/ answers the requests of one part of pyndr, and is loaded
when it is first needed. A request converts its arguments (see bridge/wire.pl),
calls the library, and converts the answer. Nothing is decided there.
*/

:- multifile prolog:heartbeat/0.

% Unlike an error, an abort gets past any catch/3 in a user's query.
prolog:heartbeat :-
    janus:py_call('pyndr.engine.janus':'_local':beats:'__next__'(), Stop),
    (   Stop == @(true)
    ->  abort
    ;   true
    ).

%!  answer(+Module, +Name, +Arguments:list, +Dropped:list, -Reply:list) is det.
%
%   Reply is [ok, Answer], or [refused, Source, Line, Message] for a mistake in
%   a user's text, or [exhausted] when Prolog runs out of stack. Dropped are the keys
%   of held terms that Python no longer needs.

answer(Module, Name, Given, Dropped, Reply) :-
    prepare_engine,
    maplist(release, Dropped),
    maplist(argument, Given, Arguments),
    catch(( Module:request(Name, Arguments, Answer) -> Reply = [ok, Answer] ),
          error(Formal, Context),
          failure(Formal, Context, Reply)).

% Each Python thread has an engine of its own, which inherits neither flag. Before
% SWI-Prolog 9.3.29 a new one allows big integers no memory at all.
prepare_engine :-
    set_prolog_flag(heartbeat, 50000),
    (   current_prolog_flag(max_integer_size, 0)
    ->  set_prolog_flag(max_integer_size, infinite)
    ;   true
    ).

failure(pyndr_error(Source, Line, Message), _, [refused, Source, Line, Message]) :-
    !.
failure(resource_error(_), _, [exhausted]) :-
    !.
failure(Formal, Context, _) :-
    throw(error(Formal, Context)).
