// ill-typed
class Main { public static void main(String[] args) { } }
class A { public int f() { return 1; } }
class B extends A { public boolean f() { return true; } }
