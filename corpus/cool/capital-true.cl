-- syntax-error
class Main { main() : Bool { True }; };
