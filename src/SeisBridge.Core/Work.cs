using System.Runtime.ExceptionServices;

namespace SeisBridge;

/// <summary>What one call shares with its caller: threads, cancelling, progress and warnings.</summary>
public sealed class Work
{
    private readonly List<string> warnings;
    private readonly CancellationToken cancellation;
    private long planned;
    private long done;

    /// <param name="threads">The most threads to use; null for every core.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Work(int? threads = null, CancellationToken cancellation = default)
        : this(threads ?? Environment.ProcessorCount, [], cancellation)
    {
    }

    private Work(int threads, List<string> warnings, CancellationToken cancellation)
    {
        InputException.Require(threads >= 1, "threads must be 1 or more.");
        Threads = Math.Min(threads, 4 * Environment.ProcessorCount);
        this.warnings = warnings;
        this.cancellation = cancellation;
    }

    public int Threads { get; private set; }

    /// <summary>The share of the planned steps that is done, from 0 to 1. Any thread may read it.</summary>
    public double Progress => Math.Min(1, Interlocked.Read(ref done) / Math.Max(1.0, Interlocked.Read(ref planned)));

    /// <summary>Each doubt about the input, once.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
            {
                return [.. warnings];
            }
        }
    }

    /// <summary>For a kernel inside another: it shares cancelling and warnings, but not progress.</summary>
    internal Work Inner(int threads = 1) => new(threads, warnings, cancellation);

    /// <summary>The same for a step whose doubts the caller weighs itself: its warnings are dropped.</summary>
    internal Work Quiet() => new(Threads, [], cancellation);

    /// <summary>For inner work that shares threads with other such work: later loops use so many.</summary>
    internal void Allow(int threads) => Threads = Math.Max(1, threads);

    internal void Plan(long steps) => Interlocked.Add(ref planned, steps);

    /// <summary>Counts finished steps, and stops here if the caller has cancelled.</summary>
    internal void Advance(long steps = 1)
    {
        Interlocked.Add(ref done, steps);
        ThrowIfCancelled();
    }

    internal void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    internal void Warn(string message)
    {
        lock (warnings)
        {
            if (!warnings.Contains(message))
            {
                warnings.Add(message);
            }
        }
    }

    /// <summary>
    /// Runs the body for each index, on up to <see cref="Threads"/> threads. If several fail, the error is that
    /// of the lowest index, as it would be on one thread.
    /// </summary>
    internal void For(int count, Action<int> body) => For<object?>(count, () => null, (index, _) => body(index));

    /// <summary>The same, with scratch space that is made once for each thread.</summary>
    internal void For<TScratch>(int count, Func<TScratch> makeScratch, Action<int, TScratch> body)
    {
        int next = -1, failedAt = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        var gate = new Lock();

        void Drain()
        {
            int index = -1;
            try
            {
                TScratch scratch = makeScratch();
                while (failure is null && (index = Interlocked.Increment(ref next)) < count)
                {
                    ThrowIfCancelled();
                    body(index, scratch);
                }
            }
            catch (Exception exception)
            {
                lock (gate)
                {
                    if (index < failedAt)
                    {
                        (failedAt, failure) = (index, ExceptionDispatchInfo.Capture(exception));
                    }
                }
            }
        }

        var others = new Task[Math.Max(0, Math.Min(Threads, count) - 1)];
        for (int i = 0; i < others.Length; i++)
        {
            others[i] = Task.Run(Drain, CancellationToken.None);
        }

        Drain();
        Task.WaitAll(others, CancellationToken.None);
        failure?.Throw();
    }
}
