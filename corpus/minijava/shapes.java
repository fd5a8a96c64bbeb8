// well-typed: ok
class Shapes {
  public static void main(String[] args) {
    Shape shape;
    int[] areas;
    int i;
    shape = new Square();
    areas = new int[3];
    i = 0;
    while (i < areas.length && !(i < 0)) {
      areas[i] = shape.resize(i + 1).area();
      System.out.println(areas[i]);
      i = i + 1;
    }
    System.out.println(65536 * 65536 + 2147483647 + 1);
  }
}
class Shape {
  int side;
  public Shape resize(int length_) { side = length_; return this; }
  public int area() { return 0; }
}
class Square extends Shape {
  public int area() { return side * side; }
}
