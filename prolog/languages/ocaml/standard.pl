% What OCaml 4.13 predefines, as far as its types need no more than this core.

:- given.

predefined(int, type([], int)) :-
    weight(6).
predefined(bool, type([], bool)).
predefined(string, type([], string)).
predefined(float, type([], float)).
predefined(char, type([], char)).
predefined(unit, type([], unit)).
predefined(exn, type([], exn)).
predefined(list, type([A], list(A))).
predefined(option, type([A], option(A))).
predefined(array, type([A], array(A))).
predefined(ref, type([A], ref(A))).
predefined(result, type([A, B], result(A, B))) :-
    weight(0.1).
predefined(Name, type([], T)) :-
    weight(0),
    member(Name-T, [bytes-bytes, in_channel-in_channel, out_channel-out_channel]).

predefined(true, constructor([], bool)).
predefined(false, constructor([], bool)).
predefined('()', constructor([], unit)).
predefined(nil, constructor([], list(_))).
predefined('None', constructor([], option(_))).
predefined('Some', constructor([A], option(A))).
predefined('Ok', constructor([A], result(A, _))) :-
    weight(0.1).
predefined('Error', constructor([B], result(_, B))) :-
    weight(0.1).
predefined(C, constructor(Arguments, exn)) :-
    member(C-Arguments,
           ['Not_found'-[], 'Exit'-[], 'Failure'-[string], 'Invalid_argument'-[string], 'Division_by_zero'-[],
            'End_of_file'-[], 'Stack_overflow'-[], 'Out_of_memory'-[], 'Sys_error'-[string], 'Sys_blocked_io'-[],
            'Match_failure'-[tuple([string, int, int])], 'Assert_failure'-[tuple([string, int, int])],
            'Undefined_recursive_module'-[tuple([string, int, int])]]).

predefined(contents, label(ref(A), mutable, A, [contents])) :-
    weight(0.1).

%% variance(+Type, -Covariant, -Others)
variance((A -> B), [B], [A]).
variance(ref(A), [], [A]).
variance(array(A), [], [A]).
variance(tuple(Ts), Ts, []).
variance(T, Ts, []) :-
    T =.. [_|Ts].

formatter('Printf.printf', unit).
formatter('Printf.eprintf', unit).
formatter('Printf.sprintf', string).
formatter('Format.printf', unit).
formatter('Format.sprintf', string).

conversion(Letter, T) :-
    member(T-Letters, [int-[d, i, u, x, 'X', o], float-[f, 'F', e, 'E', g, 'G'], string-[s, 'S'], char-[c, 'C'],
                       bool-[b, 'B']]),
    member(Letter, Letters).

standard(raise, (exn -> _)).
standard(raise_notrace, (exn -> _)).
standard(invalid_arg, (string -> _)).
standard(failwith, (string -> _)).
standard('=', (A -> A -> bool)).
standard('<>', (A -> A -> bool)).
standard('<', (A -> A -> bool)).
standard('>', (A -> A -> bool)).
standard('<=', (A -> A -> bool)).
standard('>=', (A -> A -> bool)).
standard(compare, (A -> A -> int)).
standard(min, (A -> A -> A)).
standard(max, (A -> A -> A)).
standard('==', (A -> A -> bool)).
standard('!=', (A -> A -> bool)).
standard(not, (bool -> bool)).
standard('&&', (bool -> bool -> bool)).
standard('&', (bool -> bool -> bool)).
standard('||', (bool -> bool -> bool)).
standard(or, (bool -> bool -> bool)).
standard('|>', (A -> (A -> B) -> B)).
standard('@@', ((A -> B) -> A -> B)).
standard('~-', (int -> int)).
standard('~+', (int -> int)).
standard(succ, (int -> int)).
standard(pred, (int -> int)).
standard('+', (int -> int -> int)).
standard('-', (int -> int -> int)).
standard('*', (int -> int -> int)).
standard('/', (int -> int -> int)).
standard('mod', (int -> int -> int)).
standard(abs, (int -> int)).
standard(max_int, int).
standard(min_int, int).
standard(land, (int -> int -> int)).
standard(lor, (int -> int -> int)).
standard(lxor, (int -> int -> int)).
standard(lnot, (int -> int)).
standard(lsl, (int -> int -> int)).
standard(lsr, (int -> int -> int)).
standard(asr, (int -> int -> int)).
standard('~-.', (float -> float)).
standard('~+.', (float -> float)).
standard('+.', (float -> float -> float)).
standard('-.', (float -> float -> float)).
standard('*.', (float -> float -> float)).
standard('/.', (float -> float -> float)).
standard('**', (float -> float -> float)).
standard(sqrt, (float -> float)).
standard(exp, (float -> float)).
standard(log, (float -> float)).
standard(log10, (float -> float)).
standard(expm1, (float -> float)).
standard(log1p, (float -> float)).
standard(cos, (float -> float)).
standard(sin, (float -> float)).
standard(tan, (float -> float)).
standard(acos, (float -> float)).
standard(asin, (float -> float)).
standard(atan, (float -> float)).
standard(atan2, (float -> float -> float)).
standard(hypot, (float -> float -> float)).
standard(cosh, (float -> float)).
standard(sinh, (float -> float)).
standard(tanh, (float -> float)).
standard(acosh, (float -> float)).
standard(asinh, (float -> float)).
standard(atanh, (float -> float)).
standard(ceil, (float -> float)).
standard(floor, (float -> float)).
standard(abs_float, (float -> float)).
standard(copysign, (float -> float -> float)).
standard(mod_float, (float -> float -> float)).
standard(frexp, (float -> tuple([float, int]))).
standard(ldexp, (float -> int -> float)).
standard(modf, (float -> tuple([float, float]))).
standard(float, (int -> float)).
standard(float_of_int, (int -> float)).
standard(truncate, (float -> int)).
standard(int_of_float, (float -> int)).
standard(infinity, float).
standard(neg_infinity, float).
standard(nan, float).
standard(max_float, float).
standard(min_float, float).
standard(epsilon_float, float).
standard('^', (string -> string -> string)).
standard(int_of_char, (char -> int)).
standard(char_of_int, (int -> char)).
standard(ignore, (_ -> unit)).
standard(string_of_bool, (bool -> string)).
standard(bool_of_string_opt, (string -> option(bool))).
standard(bool_of_string, (string -> bool)).
standard(string_of_int, (int -> string)).
standard(int_of_string_opt, (string -> option(int))).
standard(int_of_string, (string -> int)).
standard(string_of_float, (float -> string)).
standard(float_of_string_opt, (string -> option(float))).
standard(float_of_string, (string -> float)).
standard(fst, (tuple([A, _]) -> A)).
standard(snd, (tuple([_, B]) -> B)).
standard('@', (list(A) -> list(A) -> list(A))).
standard(stdin, in_channel).
standard(stdout, out_channel).
standard(stderr, out_channel).
standard(print_char, (char -> unit)).
standard(print_string, (string -> unit)).
standard(print_bytes, (bytes -> unit)).
standard(print_int, (int -> unit)).
standard(print_float, (float -> unit)).
standard(print_endline, (string -> unit)).
standard(print_newline, (unit -> unit)).
standard(prerr_char, (char -> unit)).
standard(prerr_string, (string -> unit)).
standard(prerr_bytes, (bytes -> unit)).
standard(prerr_int, (int -> unit)).
standard(prerr_float, (float -> unit)).
standard(prerr_endline, (string -> unit)).
standard(prerr_newline, (unit -> unit)).
standard(read_line, (unit -> string)).
standard(read_int_opt, (unit -> option(int))).
standard(read_int, (unit -> int)).
standard(read_float_opt, (unit -> option(float))).
standard(read_float, (unit -> float)).
standard(open_out, (string -> out_channel)).
standard(open_out_bin, (string -> out_channel)).
standard(flush, (out_channel -> unit)).
standard(flush_all, (unit -> unit)).
standard(output_char, (out_channel -> char -> unit)).
standard(output_string, (out_channel -> string -> unit)).
standard(output_bytes, (out_channel -> bytes -> unit)).
standard(output, (out_channel -> bytes -> int -> int -> unit)).
standard(output_substring, (out_channel -> string -> int -> int -> unit)).
standard(output_byte, (out_channel -> int -> unit)).
standard(output_binary_int, (out_channel -> int -> unit)).
standard(output_value, (out_channel -> _ -> unit)).
standard(seek_out, (out_channel -> int -> unit)).
standard(pos_out, (out_channel -> int)).
standard(out_channel_length, (out_channel -> int)).
standard(close_out, (out_channel -> unit)).
standard(close_out_noerr, (out_channel -> unit)).
standard(set_binary_mode_out, (out_channel -> bool -> unit)).
standard(open_in, (string -> in_channel)).
standard(open_in_bin, (string -> in_channel)).
standard(input_char, (in_channel -> char)).
standard(input_line, (in_channel -> string)).
standard(input, (in_channel -> bytes -> int -> int -> int)).
standard(really_input, (in_channel -> bytes -> int -> int -> unit)).
standard(really_input_string, (in_channel -> int -> string)).
standard(input_byte, (in_channel -> int)).
standard(input_binary_int, (in_channel -> int)).
standard(input_value, (in_channel -> _)).
standard(seek_in, (in_channel -> int -> unit)).
standard(pos_in, (in_channel -> int)).
standard(in_channel_length, (in_channel -> int)).
standard(close_in, (in_channel -> unit)).
standard(close_in_noerr, (in_channel -> unit)).
standard(set_binary_mode_in, (in_channel -> bool -> unit)).
standard(ref, (A -> ref(A))).
standard('!', (ref(A) -> A)).
standard(':=', (ref(A) -> A -> unit)).
standard(incr, (ref(int) -> unit)).
standard(decr, (ref(int) -> unit)).
standard(exit, (int -> _)).
standard(at_exit, ((unit -> unit) -> unit)).
standard(valid_float_lexem, (string -> string)).
standard(do_at_exit, (unit -> unit)).

standard('List.length', (list(_) -> int)).
standard('List.compare_lengths', (list(_) -> list(_) -> int)).
standard('List.compare_length_with', (list(_) -> int -> int)).
standard('List.cons', (A -> list(A) -> list(A))).
standard('List.hd', (list(A) -> A)).
standard('List.tl', (list(A) -> list(A))).
standard('List.nth', (list(A) -> int -> A)).
standard('List.nth_opt', (list(A) -> int -> option(A))).
standard('List.rev', (list(A) -> list(A))).
standard('List.init', (int -> (int -> A) -> list(A))).
standard('List.append', (list(A) -> list(A) -> list(A))).
standard('List.rev_append', (list(A) -> list(A) -> list(A))).
standard('List.concat', (list(list(A)) -> list(A))).
standard('List.flatten', (list(list(A)) -> list(A))).
standard('List.equal', ((A -> A -> bool) -> list(A) -> list(A) -> bool)).
standard('List.compare', ((A -> A -> int) -> list(A) -> list(A) -> int)).
standard('List.iter', ((A -> unit) -> list(A) -> unit)).
standard('List.iteri', ((int -> A -> unit) -> list(A) -> unit)).
standard('List.map', ((A -> B) -> list(A) -> list(B))).
standard('List.mapi', ((int -> A -> B) -> list(A) -> list(B))).
standard('List.rev_map', ((A -> B) -> list(A) -> list(B))).
standard('List.filter_map', ((A -> option(B)) -> list(A) -> list(B))).
standard('List.concat_map', ((A -> list(B)) -> list(A) -> list(B))).
standard('List.fold_left_map', ((A -> B -> tuple([A, C])) -> A -> list(B) -> tuple([A, list(C)]))).
standard('List.fold_left', ((A -> B -> A) -> A -> list(B) -> A)).
standard('List.fold_right', ((A -> B -> B) -> list(A) -> B -> B)).
standard('List.iter2', ((A -> B -> unit) -> list(A) -> list(B) -> unit)).
standard('List.map2', ((A -> B -> C) -> list(A) -> list(B) -> list(C))).
standard('List.rev_map2', ((A -> B -> C) -> list(A) -> list(B) -> list(C))).
standard('List.fold_left2', ((A -> B -> C -> A) -> A -> list(B) -> list(C) -> A)).
standard('List.fold_right2', ((A -> B -> C -> C) -> list(A) -> list(B) -> C -> C)).
standard('List.for_all', ((A -> bool) -> list(A) -> bool)).
standard('List.exists', ((A -> bool) -> list(A) -> bool)).
standard('List.for_all2', ((A -> B -> bool) -> list(A) -> list(B) -> bool)).
standard('List.exists2', ((A -> B -> bool) -> list(A) -> list(B) -> bool)).
standard('List.mem', (A -> list(A) -> bool)).
standard('List.memq', (A -> list(A) -> bool)).
standard('List.find', ((A -> bool) -> list(A) -> A)).
standard('List.find_opt', ((A -> bool) -> list(A) -> option(A))).
standard('List.find_map', ((A -> option(B)) -> list(A) -> option(B))).
standard('List.filter', ((A -> bool) -> list(A) -> list(A))).
standard('List.find_all', ((A -> bool) -> list(A) -> list(A))).
standard('List.filteri', ((int -> A -> bool) -> list(A) -> list(A))).
standard('List.partition', ((A -> bool) -> list(A) -> tuple([list(A), list(A)]))).
standard('List.assoc', (A -> list(tuple([A, B])) -> B)).
standard('List.assoc_opt', (A -> list(tuple([A, B])) -> option(B))).
standard('List.assq', (A -> list(tuple([A, B])) -> B)).
standard('List.assq_opt', (A -> list(tuple([A, B])) -> option(B))).
standard('List.mem_assoc', (A -> list(tuple([A, _])) -> bool)).
standard('List.mem_assq', (A -> list(tuple([A, _])) -> bool)).
standard('List.remove_assoc', (A -> list(tuple([A, B])) -> list(tuple([A, B])))).
standard('List.remove_assq', (A -> list(tuple([A, B])) -> list(tuple([A, B])))).
standard('List.split', (list(tuple([A, B])) -> tuple([list(A), list(B)]))).
standard('List.combine', (list(A) -> list(B) -> list(tuple([A, B])))).
standard('List.sort', ((A -> A -> int) -> list(A) -> list(A))).
standard('List.stable_sort', ((A -> A -> int) -> list(A) -> list(A))).
standard('List.fast_sort', ((A -> A -> int) -> list(A) -> list(A))).
standard('List.sort_uniq', ((A -> A -> int) -> list(A) -> list(A))).
standard('List.merge', ((A -> A -> int) -> list(A) -> list(A) -> list(A))).

standard('String.make', (int -> char -> string)).
standard('String.init', (int -> (int -> char) -> string)).
standard('String.empty', string).
standard('String.of_bytes', (bytes -> string)).
standard('String.to_bytes', (string -> bytes)).
standard('String.length', (string -> int)).
standard('String.get', (string -> int -> char)).
standard('String.concat', (string -> list(string) -> string)).
standard('String.cat', (string -> string -> string)).
standard('String.equal', (string -> string -> bool)).
standard('String.compare', (string -> string -> int)).
standard('String.contains_from', (string -> int -> char -> bool)).
standard('String.rcontains_from', (string -> int -> char -> bool)).
standard('String.contains', (string -> char -> bool)).
standard('String.sub', (string -> int -> int -> string)).
standard('String.split_on_char', (char -> string -> list(string))).
standard('String.map', ((char -> char) -> string -> string)).
standard('String.mapi', ((int -> char -> char) -> string -> string)).
standard('String.fold_left', ((A -> char -> A) -> A -> string -> A)).
standard('String.fold_right', ((char -> A -> A) -> string -> A -> A)).
standard('String.for_all', ((char -> bool) -> string -> bool)).
standard('String.exists', ((char -> bool) -> string -> bool)).
standard('String.trim', (string -> string)).
standard('String.escaped', (string -> string)).
standard('String.uppercase_ascii', (string -> string)).
standard('String.lowercase_ascii', (string -> string)).
standard('String.capitalize_ascii', (string -> string)).
standard('String.uncapitalize_ascii', (string -> string)).
standard('String.iter', ((char -> unit) -> string -> unit)).
standard('String.iteri', ((int -> char -> unit) -> string -> unit)).
standard('String.index_from', (string -> int -> char -> int)).
standard('String.index_from_opt', (string -> int -> char -> option(int))).
standard('String.rindex_from', (string -> int -> char -> int)).
standard('String.rindex_from_opt', (string -> int -> char -> option(int))).
standard('String.index', (string -> char -> int)).
standard('String.index_opt', (string -> char -> option(int))).
standard('String.rindex', (string -> char -> int)).
standard('String.rindex_opt', (string -> char -> option(int))).
standard('String.create', (int -> bytes)).
standard('String.set', (bytes -> int -> char -> unit)).
standard('String.blit', (string -> int -> bytes -> int -> int -> unit)).
standard('String.copy', (string -> string)).
standard('String.fill', (bytes -> int -> int -> char -> unit)).
standard('String.uppercase', (string -> string)).
standard('String.lowercase', (string -> string)).
standard('String.capitalize', (string -> string)).
standard('String.uncapitalize', (string -> string)).
standard('String.get_uint8', (string -> int -> int)).
standard('String.get_int8', (string -> int -> int)).
standard('String.get_uint16_ne', (string -> int -> int)).
standard('String.get_uint16_be', (string -> int -> int)).
standard('String.get_uint16_le', (string -> int -> int)).
standard('String.get_int16_ne', (string -> int -> int)).
standard('String.get_int16_be', (string -> int -> int)).
standard('String.get_int16_le', (string -> int -> int)).

standard('Char.code', (char -> int)).
standard('Char.chr', (int -> char)).
standard('Char.escaped', (char -> string)).
standard('Char.lowercase', (char -> char)).
standard('Char.uppercase', (char -> char)).
standard('Char.lowercase_ascii', (char -> char)).
standard('Char.uppercase_ascii', (char -> char)).
standard('Char.compare', (char -> char -> int)).
standard('Char.equal', (char -> char -> bool)).

standard('Array.length', (array(_) -> int)).
standard('Array.get', (array(A) -> int -> A)).
standard('Array.set', (array(A) -> int -> A -> unit)).
standard('Array.make', (int -> A -> array(A))).
standard('Array.create', (int -> A -> array(A))).
standard('Array.create_float', (int -> array(float))).
standard('Array.make_float', (int -> array(float))).
standard('Array.init', (int -> (int -> A) -> array(A))).
standard('Array.make_matrix', (int -> int -> A -> array(array(A)))).
standard('Array.create_matrix', (int -> int -> A -> array(array(A)))).
standard('Array.append', (array(A) -> array(A) -> array(A))).
standard('Array.concat', (list(array(A)) -> array(A))).
standard('Array.sub', (array(A) -> int -> int -> array(A))).
standard('Array.copy', (array(A) -> array(A))).
standard('Array.fill', (array(A) -> int -> int -> A -> unit)).
standard('Array.blit', (array(A) -> int -> array(A) -> int -> int -> unit)).
standard('Array.to_list', (array(A) -> list(A))).
standard('Array.of_list', (list(A) -> array(A))).
standard('Array.iter', ((A -> unit) -> array(A) -> unit)).
standard('Array.iteri', ((int -> A -> unit) -> array(A) -> unit)).
standard('Array.map', ((A -> B) -> array(A) -> array(B))).
standard('Array.mapi', ((int -> A -> B) -> array(A) -> array(B))).
standard('Array.fold_left', ((A -> B -> A) -> A -> array(B) -> A)).
standard('Array.fold_left_map', ((A -> B -> tuple([A, C])) -> A -> array(B) -> tuple([A, array(C)]))).
standard('Array.fold_right', ((B -> A -> A) -> array(B) -> A -> A)).
standard('Array.iter2', ((A -> B -> unit) -> array(A) -> array(B) -> unit)).
standard('Array.map2', ((A -> B -> C) -> array(A) -> array(B) -> array(C))).
standard('Array.for_all', ((A -> bool) -> array(A) -> bool)).
standard('Array.exists', ((A -> bool) -> array(A) -> bool)).
standard('Array.for_all2', ((A -> B -> bool) -> array(A) -> array(B) -> bool)).
standard('Array.exists2', ((A -> B -> bool) -> array(A) -> array(B) -> bool)).
standard('Array.mem', (A -> array(A) -> bool)).
standard('Array.memq', (A -> array(A) -> bool)).
standard('Array.find_opt', ((A -> bool) -> array(A) -> option(A))).
standard('Array.find_map', ((A -> option(B)) -> array(A) -> option(B))).
standard('Array.split', (array(tuple([A, B])) -> tuple([array(A), array(B)]))).
standard('Array.combine', (array(A) -> array(B) -> array(tuple([A, B])))).
standard('Array.sort', ((A -> A -> int) -> array(A) -> unit)).
standard('Array.stable_sort', ((A -> A -> int) -> array(A) -> unit)).
standard('Array.fast_sort', ((A -> A -> int) -> array(A) -> unit)).

standard('Option.none', option(_)).
standard('Option.some', (A -> option(A))).
standard('Option.get', (option(A) -> A)).
standard('Option.bind', (option(A) -> (A -> option(B)) -> option(B))).
standard('Option.join', (option(option(A)) -> option(A))).
standard('Option.map', ((A -> B) -> option(A) -> option(B))).
standard('Option.iter', ((A -> unit) -> option(A) -> unit)).
standard('Option.is_none', (option(_) -> bool)).
standard('Option.is_some', (option(_) -> bool)).
standard('Option.equal', ((A -> A -> bool) -> option(A) -> option(A) -> bool)).
standard('Option.compare', ((A -> A -> int) -> option(A) -> option(A) -> int)).
standard('Option.to_list', (option(A) -> list(A))).

standard('Random.init', (int -> unit)).
standard('Random.full_init', (array(int) -> unit)).
standard('Random.self_init', (unit -> unit)).
standard('Random.bits', (unit -> int)).
standard('Random.int', (int -> int)).
standard('Random.full_int', (int -> int)).
standard('Random.float', (float -> float)).
standard('Random.bool', (unit -> bool)).
standard('Random.get_state', (unit -> random_state)).
standard('Random.set_state', (random_state -> unit)).

standard('Random.State.make', (array(int) -> random_state)).
standard('Random.State.make_self_init', (unit -> random_state)).
standard('Random.State.copy', (random_state -> random_state)).
standard('Random.State.bits', (random_state -> int)).
standard('Random.State.int', (random_state -> int -> int)).
standard('Random.State.full_int', (random_state -> int -> int)).
standard('Random.State.float', (random_state -> float -> float)).
standard('Random.State.bool', (random_state -> bool)).
