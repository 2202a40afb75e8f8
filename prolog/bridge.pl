:- module(pyndr_bridge,
          [ answer/4                    % +Module, +Name, +Arguments, -Reply
          ]).

/** <module> The door that Python knocks on

Each module in bridge/ answers the requests of one part of pyndr, and is loaded
when it is first needed. A request converts its arguments (see bridge/wire.pl),
calls the library, and converts the answer. Nothing is decided there.
*/

:- multifile prolog:heartbeat/0.

prolog:heartbeat :-
    janus:py_call('pyndr.engine.janus':pulse()).

%!  answer(+Module, +Name, +Arguments:list, -Reply:list) is det.
%
%   Reply is [ok, Answer], or [refused, Source, Line, Message] for a mistake in
%   a user's text, or [exhausted] when Prolog runs out of stack.

answer(Module, Name, Arguments, Reply) :-
    catch(( Module:request(Name, Arguments, Answer) -> Reply = [ok, Answer] ),
          error(Formal, Context),
          failure(Formal, Context, Reply)).

failure(pyndr_error(Source, Line, Message), _, [refused, Source, Line, Message]) :-
    !.
failure(resource_error(_), _, [exhausted]) :-
    !.
failure(Formal, Context, _) :-
    throw(error(Formal, Context)).
