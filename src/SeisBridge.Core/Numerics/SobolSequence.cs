using System.Numerics;

namespace SeisBridge.Numerics;

/// <summary>Sobol's low-discrepancy points, with a random linear scramble and digital shift.</summary>
internal sealed class SobolSequence
{
    private const int Bits = 32;

    // From the second dimension on: a primitive polynomial, then its first direction numbers (Joe and Kuo, 2008).
    private static readonly uint[][] Seeds =
    [
        [3, 1], [7, 1, 3], [11, 1, 3, 1], [13, 1, 1, 1],
        [19, 1, 1, 3, 3], [25, 1, 3, 5, 13], [37, 1, 1, 5, 5, 17], [41, 1, 1, 5, 5, 5],
        [47, 1, 1, 7, 11, 19], [55, 1, 1, 5, 1, 1], [59, 1, 1, 1, 3, 11], [61, 1, 3, 5, 5, 31],
        [67, 1, 3, 3, 9, 7, 49], [91, 1, 1, 1, 15, 21, 21], [97, 1, 3, 1, 13, 27, 49], [103, 1, 1, 1, 15, 7, 5],
        [109, 1, 3, 1, 15, 13, 25], [115, 1, 1, 5, 5, 19, 61], [131, 1, 3, 7, 11, 23, 15, 103], [137, 1, 3, 7, 13, 13, 15, 69],
        [143, 1, 1, 3, 13, 7, 35, 63], [145, 1, 3, 5, 9, 1, 25, 53], [157, 1, 3, 1, 13, 9, 35, 107], [167, 1, 3, 1, 5, 27, 61, 31],
        [171, 1, 1, 5, 11, 19, 41, 61], [185, 1, 3, 5, 3, 3, 13, 69], [191, 1, 1, 7, 13, 1, 19, 1], [193, 1, 3, 7, 5, 13, 19, 59],
        [203, 1, 1, 3, 9, 25, 29, 41], [211, 1, 3, 5, 13, 23, 1, 55], [213, 1, 3, 7, 3, 13, 59, 17], [229, 1, 3, 1, 3, 5, 53, 69],
        [239, 1, 1, 5, 5, 23, 33, 13], [241, 1, 1, 7, 7, 1, 61, 123], [247, 1, 1, 7, 9, 13, 61, 49], [253, 1, 3, 3, 5, 3, 55, 33],
        [285, 1, 3, 1, 15, 31, 13, 49, 245],
    ];

    private readonly uint[][] directions;
    private readonly uint[] shifts;

    public SobolSequence(int dimensions, Random random)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimensions, Seeds.Length + 1);
        directions = [.. Enumerable.Range(0, dimensions).Select(dimension => Scrambled(Directions(dimension), random))];
        shifts = Array.ConvertAll(directions, _ => RandomBits(random));
    }

    /// <summary>One coordinate, strictly between 0 and 1, of the points from `first` on.</summary>
    public void Fill(int dimension, int first, Span<double> values)
    {
        uint[] steps = directions[dimension];
        uint point = shifts[dimension];
        for (int gray = first ^ (first >> 1); gray != 0; gray &= gray - 1)
        {
            point ^= steps[BitOperations.TrailingZeroCount(gray)];
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (point + 0.5) * (1.0 / (1L << Bits));
            point ^= steps[BitOperations.TrailingZeroCount(first + i + 1)];
        }
    }

    private static uint[] Directions(int dimension)
    {
        uint[] seed = dimension == 0 ? [0, .. Enumerable.Repeat(1u, Bits)] : Seeds[dimension - 1];
        int degree = seed.Length - 1;
        uint[] numbers = new uint[Bits];
        for (int i = 0; i < Bits; i++)
        {
            numbers[i] = i < degree ? seed[i + 1] << (Bits - 1 - i) : numbers[i - degree] >> degree;
            for (int back = 1; i >= degree && back <= degree; back++)
            {
                numbers[i] ^= ((seed[0] >> (degree - back)) & 1) * numbers[i - back];
            }
        }

        return numbers;
    }

    private static uint[] Scrambled(uint[] numbers, Random random)
    {
        uint[] scrambled = new uint[Bits];
        for (int bit = 0; bit < Bits; bit++)
        {
            uint column = (1u << bit) | (RandomBits(random) & ((1u << bit) - 1));
            for (int i = 0; i < Bits; i++)
            {
                scrambled[i] ^= ((numbers[i] >> bit) & 1) * column;
            }
        }

        return scrambled;
    }

    private static uint RandomBits(Random random) => (uint)(random.NextDouble() * (1L << Bits));
}
