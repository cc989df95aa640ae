// As loop.c.
import java.math.BigInteger;
import java.util.Scanner;

public class Loop {
    static BigInteger product;

    static long batch(BigInteger x, int calls) {
        long start = System.nanoTime();
        for (int i = 0; i < calls; i++) {
            product = x.multiply(x);
        }
        return System.nanoTime() - start;
    }

    public static void main(String[] arguments) {
        Scanner input = new Scanner(System.in);
        BigInteger x = new BigInteger(input.nextLine(), 16);
        while (input.hasNextLine()) {
            System.out.println(batch(x, Integer.parseInt(input.nextLine())));
        }
    }
}
