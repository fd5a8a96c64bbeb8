-- ill-typed
class Main { main() : SELF_TYPE { new Main }; };
