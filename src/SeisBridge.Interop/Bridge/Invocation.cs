using System.Reflection;

namespace SeisBridge.Interop.Bridge;

/// <summary>One run of one entry: the only type that Python touches.</summary>
public sealed class Invocation : IDisposable
{
    private readonly CancellationTokenSource cancellation = new();
    private readonly ReplyWriter reply = new();
    private volatile Work? work;

    public double Progress => work?.Progress ?? 0;

    /// <summary>The entry's array parameters as JSON: name → [NumPy type, dimensions, is output].</summary>
    public static string Describe(string entry)
    {
        try
        {
            return Entry.Named(entry).DescribeArrays();
        }
        catch (MissingMethodException)
        {
            // Run reports it, as it does every other fault.
            return "{}";
        }
    }

    /// <summary>Returns JSON with "result" and "warnings", or "error" and "message"; or "" if there is nothing to say.</summary>
    /// <param name="entry">Such as "Dispersion.PhaseVelocity", for DispersionEntries.PhaseVelocity.</param>
    /// <param name="arguments">A JSON object. An array parameter's value is [address, length, …].</param>
    /// <param name="threads">The most threads to use; 0 for every core.</param>
    public string Run(string entry, string arguments, int threads)
    {
        try
        {
            work = new Work(threads == 0 ? null : threads, cancellation.Token);
            object? result = Entry.Named(entry).Invoke(arguments, work);
            return result is null && work.Warnings.Count == 0 ? "" : reply.Success(result, work.Warnings);
        }
        catch (Exception exception)
        {
            return Failure(exception);
        }
    }

    public void Cancel() => cancellation.Cancel();

    /// <summary>Copies an array that the reply mentions into memory that NumPy owns.</summary>
    public unsafe void CopyArray(int index, long address, long bytes) => reply.CopyArray(index, (byte*)address, bytes);

    public void Dispose()
    {
        reply.Clear();
        cancellation.Dispose();
    }

    private static string Failure(Exception exception) => exception switch
    {
        AggregateException or TargetInvocationException when exception.InnerException is { } inner => Failure(inner),
        InputException => ReplyWriter.Failure("input", exception.Message),
        OperationCanceledException => ReplyWriter.Failure("cancelled", exception.Message),
        OutOfMemoryException => ReplyWriter.Failure("memory", exception.Message),
        _ => ReplyWriter.Failure("fault", $"{exception.GetType().Name}: {exception.Message}", exception.ToString()),
    };
}
