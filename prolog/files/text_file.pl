:- module(pyndr_text_file,
          [ file_text/2                 % +File, -Text
          ]).
:- use_module(library(lists), [nth1/3]).
:- use_module(terms, []).

/** <module> Files as text, for plain swipl

The locale plays no part: a file is UTF-8 or UTF-16, as pyndr/formats/text.py has it.
*/

%!  file_text(+File, -Text:string) is det.
%
%   Each line of Text ends in a newline alone.

file_text(File, Text) :-
    contents(File, octet, Bytes),
    (   sub_string(Bytes, 0, _, _, "\x1f\\x8b\")
    ->  throw(error(pyndr_error(File, 1, 'the file is gzipped; unzip it for plain swipl'), _))
    ;   utf16(Bytes, Encoding)
    ->  true
    ;   Encoding = utf8,
        check_utf8(File, Bytes)
    ),
    contents(File, Encoding, Raw),
    replace("\r\n", "\n", Raw, Unix),
    replace("\r", "\n", Unix, Lines),
    replace("\uFEFF", "", Lines, Unmarked),
    split_string(Unmarked, "", "\x1a\", [Text]).

contents(File, Encoding, Text) :-
    setup_call_cleanup(open(File, read, In, [encoding(Encoding), bom(false)]),
                       read_string(In, _, Text),
                       close(In)).

utf16(Bytes, Encoding) :-
    string_code(1, Bytes, First),
    string_code(2, Bytes, Second),
    (   ( First-Second == 0xFF-0xFE ; First > 0, Second =:= 0 )
    ->  Encoding = utf16le
    ;   ( First-Second == 0xFE-0xFF ; First =:= 0, Second > 0 )
    ->  Encoding = utf16be
    ).

% Prolog would read on past a bad byte, and misspell a name.
check_utf8(File, Bytes) :-
    split_string(Bytes, "\n", "", Lines),
    (   nth1(Number, Lines, Line),
        string_codes(Line, Codes),
        \+ ( string_bytes(Decoded, Codes, utf8),
             string_bytes(Decoded, Again, utf8),
             Again == Codes
           )
    ->  throw(error(pyndr_error(File, Number, 'this is not UTF-8, and a code page cannot be told \c
                                               from the file; save it as UTF-8'), _))
    ;   true
    ).

replace(Old, New, Text0, Text) :-
    atomic_list_concat(Parts, Old, Text0),
    atomic_list_concat(Parts, New, Text).
