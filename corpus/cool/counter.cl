-- well-typed: ok
CLASS Counter {
  count : Int <- 40;
  step() : SELF_TYPE { { count <- count + 1; self; } };
  read() : Int { count };
};
class Named Inherits Counter {
  name : String <- type_name().concat("!");
  name() : String { name.substr(1, 5) };
};
(* Comments (* nest. *) *)
class Main inherits IO {
  main() : Object {
    let first : Named <- (new Named).step(), second : Counter <- first.copy().step() in {
      out_int(first.read()).out_string(" ").out_int(second@Counter.read()).out_string("\n");
      case IF tRUE THEN second ELSE self FI of
        any : Object => abort();
        named : Named => out_string(named.name());
      esac;
    }
  };
};
