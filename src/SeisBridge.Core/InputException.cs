using System.Diagnostics.CodeAnalysis;

namespace SeisBridge;

/// <summary>Input that cannot be used. The message names the argument, the value and the remedy.</summary>
public sealed class InputException(string message) : Exception(message)
{
    internal static void Require([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new InputException(message);
        }
    }

    internal static void RequirePositive(double value, string name)
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            throw new InputException($"{name} must be a positive number, not {value:G6}.");
        }
    }

    internal static void RequirePositive(ReadOnlySpan<double> values, string name)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!(values[i] > 0 && double.IsFinite(values[i])))
            {
                RequirePositive(values[i], $"{name}[{i}]");
            }
        }
    }

    internal static void RequireNotNegative(double value, string name)
    {
        if (!(value >= 0 && double.IsFinite(value)))
        {
            throw new InputException($"{name} must be zero or a positive number, not {value:G6}.");
        }
    }

    internal static void RequireWithin(double value, double low, double high, string name)
    {
        if (!(value >= low && value <= high))
        {
            throw new InputException($"{name} must lie between {low:G9} and {high:G9}, not {value:G9}.");
        }
    }

    /// <summary>An option that is either unset or a (low, high) pair.</summary>
    internal static void RequireRange(IReadOnlyList<double>? range, string name)
    {
        if (range is not null && !(range.Count == 2 && range[0] >= 0 && range[0] < range[1]))
        {
            throw new InputException($"{name} must be (low, high) with 0 <= low < high, not ({string.Join(", ", range)}).");
        }
    }

    internal static void RequireLength(int length, int expected, string name)
    {
        if (length != expected)
        {
            throw new InputException($"{name} has {length} values where {expected} are needed.");
        }
    }
}
