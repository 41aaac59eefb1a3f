namespace SeisBridge.Tests;

public class WorkTests
{
    [Test]
    public void EveryIndexRunsOnce([Values(1, 3)] int threads)
    {
        int[] visits = new int[1000];
        new Work(threads).For(visits.Length, index => Interlocked.Increment(ref visits[index]));
        Assert.That(visits, Is.All.EqualTo(1));
    }

    [Test]
    public void AnErrorOnAnyThreadReachesTheCallerUnwrapped()
    {
        Action run = () => new Work(3).For(100, index => InputException.Require(index != 57, "bad"));
        Assert.That(run, Throws.TypeOf<InputException>().With.Message.EqualTo("bad"));
    }

    [Test]
    [Repeat(50)]
    public void TheErrorOfTheLowestIndexIsReportedEvenIfItComesLast()
    {
        using var laterHasFailed = new ManualResetEventSlim();
        Action run = () => new Work(2).For(2, index =>
        {
            if (index == 0)
            {
                laterHasFailed.Wait();
            }

            laterHasFailed.Set();
            throw new InputException($"index {index}");
        });
        Assert.That(run, Throws.TypeOf<InputException>().With.Message.EqualTo("index 0"));
    }

    [Test]
    public void CancellingStopsInnerWork()
    {
        using var source = new CancellationTokenSource();
        int visits = 0;
        Action run = () => new Work(1, source.Token).Inner().For(100, _ =>
        {
            visits++;
            source.Cancel();
        });
        Assert.That(run, Throws.InstanceOf<OperationCanceledException>());
        Assert.That(visits, Is.EqualTo(1));
    }
}
