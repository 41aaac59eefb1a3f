using SeisBridge.Masw.Records;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Masw;

public class RecordVerdictTests
{
    [TestCase(0, false)]
    [TestCase(1, false)]
    [TestCase(4, true)]
    public void AStiffLayerIsDoubtedOnlyWhereManyGroundsDoWithoutIt(int without, bool isDoubted)
    {
        double[] layered = [200, 500, 250, 300], rising = [200, 280, 290, 300];
        double[] members = [.. Enumerable.Range(0, 10).SelectMany(member => member < without ? rising : layered)];
        string? doubt = RecordVerdict.UnsureReversal([0, 2, 4, 6], layered, new Array2D<double>(members, 10, 4));
        Assert.That(doubt, isDoubted ? Does.Contain("50% above 4 m").And.Contain("40%") : Is.Null);
        Assert.That(RecordVerdict.UnsureReversal([0, 2, 4, 6], rising, new Array2D<double>(members, 10, 4)), Is.Null);
    }
}
