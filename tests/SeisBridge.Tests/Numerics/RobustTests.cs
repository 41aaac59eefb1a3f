using CsCheck;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Numerics;

public class RobustTests
{
    [TestCase(1)]
    [TestCase(4)]
    [TestCase(1000)]
    public void AQuantileIsThatOfTheSortedNumbers(int kinds) =>
        Gen.Select(Gen.Int[-1, kinds].Array[0, 300], Gen.Int[0, 20]).Sample(
            (whole, twentieths) =>
            {
                double[] values = Array.ConvertAll(whole, value => value < 0 ? double.NaN : value), given = [.. values];
                double[] sorted = [.. values.Where(double.IsFinite).Order()];
                double share = twentieths / 20.0;
                return Robust.Quantile(values, share).Equals(Robust.SortedQuantile(sorted, share))
                    && values.SequenceEqual(given);
            },
            iter: 1000);
}
