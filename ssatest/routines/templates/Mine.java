// A plug-in for ssatest that is a program. Save it as Mine.java, and run:
//
//     ssatest verify --plugin mine=exec:"java Mine.java"
//     ssatest run --algorithms auto --plugin mine=exec:"java Mine.java" --max-bits 65536
//
// Put your own type in place of BigInteger. Standard output is for the answers alone.
// For a reduced product, put modulus=2^255-19 in the shape in place of signed and any sizes, and
// perhaps montgomery=256. With modulus=2^256 overflow, say `ssatest 2`, and answer `flag` by 0 or 1.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.math.BigInteger;

public class Mine {
    static final String SHAPE = "signed any-order alias max-bits=2^29";

    // The operands are volatile and the product is kept, so that the JIT can skip no call.
    static volatile BigInteger a, b;
    static BigInteger product;

    static long time(long calls) {
        long start = System.nanoTime();
        for (long i = 0; i < calls; i++) {
            product = a.multiply(b);
        }
        return System.nanoTime() - start;
    }

    // BigInteger's own conversions of text are slow on long numbers, so these go by bytes.
    static BigInteger load(String text) {
        int start = text.startsWith("-") ? 1 : 0;
        byte[] bytes = new byte[(text.length() - start) / 2];
        for (int i = 0; i < bytes.length; i++) {
            int high = Character.digit(text.charAt(start + 2 * i), 16);
            bytes[i] = (byte) (high << 4 | Character.digit(text.charAt(start + 2 * i + 1), 16));
        }
        return new BigInteger(start == 1 ? -1 : 1, bytes);
    }

    static String store(BigInteger x) {
        StringBuilder text = new StringBuilder(x.signum() < 0 ? "-" : "");
        for (byte digits : x.abs().toByteArray()) {
            text.append(Character.forDigit(digits >> 4 & 15, 16));
            text.append(Character.forDigit(digits & 15, 16));
        }
        return text.toString();
    }

    public static void main(String[] arguments) throws IOException {
        BigInteger[] numbers = new BigInteger[3];
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in), 1 << 16);
        String version = System.getProperty("java.version");
        System.out.println("ssatest 1 square multiply " + SHAPE + " version=" + version);
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.split(" ");
            int number = Integer.parseInt(words[1]);
            if (words[0].equals("load")) { // load N DIGITS
                numbers[number] = load(words[2]);
                System.out.println("ok");
            } else if (words[0].equals("store")) { // store N
                System.out.println(store(numbers[number]));
            } else { // square R A CALLS, or multiply R A B CALLS
                a = numbers[Integer.parseInt(words[2])];
                b = numbers[Integer.parseInt(words[words.length - 2])];
                long nanoseconds = time(Long.parseLong(words[words.length - 1]));
                numbers[number] = product;
                System.out.println(nanoseconds);
            }
        }
    }
}
