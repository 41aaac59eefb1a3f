using System.Numerics;
using System.Runtime.InteropServices;

namespace SeisBridge.RockPhysics;

/// <summary>A mineral matrix with round pores, randomly oriented microcracks and one set of aligned fractures, in SI.</summary>
public sealed record Rock(
    double BulkModulus,
    double ShearModulus,
    double Density,
    double Porosity,
    double CrackDensity,
    double FractureDensity,
    double FractureSize,
    double AspectRatio,
    double GrainSize);

/// <summary>A pore fluid, in SI. The relaxation time is that of flow between neighbouring grain-scale cracks.</summary>
public sealed record Fluid(double BulkModulus, double Density, double Viscosity, double RelaxationTime);

/// <summary>The mean that gives the viscosity of water mixed with gas.</summary>
public enum ViscosityMixing
{
    Linear,
    Geometric,
    Harmonic,
}

/// <summary>Everything that Chapman's stiffnesses depend on.</summary>
public enum Parameter
{
    BulkModulus,
    ShearModulus,
    Density,
    Porosity,
    CrackDensity,
    FractureDensity,
    FractureSize,
    AspectRatio,
    GrainSize,
    WaterBulkModulus,
    WaterDensity,
    WaterViscosity,
    WaterRelaxationTime,
    GasBulkModulus,
    GasDensity,
    GasViscosity,
    GasRelaxationTime,
    Saturation,
    Frequency,
}

/// <summary>A batch of rocks. Each parameter has one value for them all, or one for each.</summary>
public sealed class ChapmanInputs(ReadOnlyMemory<double>[] columns)
{
    internal const int ParameterCount = (int)Parameter.Frequency + 1;
    private const double GreatestAspectRatio = 0.1;
    private const double GreatestFrequency = 1e15;
    private const double SlowestSound = 10;
    private const double FastestSound = 3e4;
    internal static readonly Parameter[] Parameters = Enum.GetValues<Parameter>();
    private static readonly string[] Names = Array.ConvertAll(Parameters, NameOf);

    internal ReadOnlyMemory<double> this[Parameter parameter]
    {
        get => columns[(int)parameter];
        set => columns[(int)parameter] = value;
    }

    public static ChapmanInputs Of(Rock rock, Fluid water, Fluid gas, double saturation, double[] frequency)
    {
        double[] values =
        [
            rock.BulkModulus, rock.ShearModulus, rock.Density, rock.Porosity, rock.CrackDensity, rock.FractureDensity,
            rock.FractureSize, rock.AspectRatio, rock.GrainSize,
            water.BulkModulus, water.Density, water.Viscosity, water.RelaxationTime,
            gas.BulkModulus, gas.Density, gas.Viscosity, gas.RelaxationTime, saturation,
        ];
        return new ChapmanInputs([.. values.Select((_, i) => new ReadOnlyMemory<double>(values, i, 1)), frequency]);
    }

    internal ChapmanInputs Copy() => new([.. columns]);

    internal static string NameOf(Parameter parameter) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(parameter.ToString());

    internal void RequireCount(int count)
    {
        InputException.RequireLength(columns.Length, ParameterCount, "The list of parameters");
        foreach (Parameter parameter in Parameters.Where(parameter => this[parameter].Length != 1))
        {
            InputException.RequireLength(this[parameter].Length, count, NameOf(parameter));
        }
    }

    /// <summary>Checks the rocks from start on, by the extremes of each parameter.</summary>
    internal void Check(int start, int count)
    {
        Span<double> low = stackalloc double[ParameterCount];
        Span<double> high = stackalloc double[ParameterCount];
        for (int i = 0; i < ParameterCount; i++)
        {
            ReadOnlySpan<double> values = columns[i].Length == 1 ? columns[i].Span : columns[i].Span.Slice(start, count);
            (low[i], high[i]) = values.Length == 1 ? (values[0], values[0]) : Extremes(values);
            CheckValue((Parameter)i, low[i]);
            CheckValue((Parameter)i, high[i]);
        }

        foreach (int modulus in (ReadOnlySpan<int>)[(int)Parameter.WaterBulkModulus, (int)Parameter.GasBulkModulus])
        {
            CheckSound((Parameter)modulus, Math.Sqrt(high[modulus] / low[modulus + 1]), Math.Sqrt(low[modulus] / high[modulus + 1]));
        }
    }

    /// <summary>The least and greatest value; NaN if there is one.</summary>
    private static (double Low, double High) Extremes(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lows = new(values[0]), highs = lows;
        Vector<long> unknown = default;
        foreach (Vector<double> lanes in vectors)
        {
            (lows, highs) = (Vector.MinNative(lows, lanes), Vector.MaxNative(highs, lanes));
            unknown |= ~Vector.Equals(lanes, lanes);
        }

        (double low, double high) = (unknown == default ? values[0] : double.NaN, values[0]);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            double last = values[Math.Max(0, values.Length - 1 - lane)];
            (low, high) = (Math.Min(low, Math.Min(lows[lane], last)), Math.Max(high, Math.Max(highs[lane], last)));
        }

        return (low, high);
    }

    private static void CheckValue(Parameter parameter, double value)
    {
        string name = Names[(int)parameter];
        switch (parameter)
        {
            case Parameter.BulkModulus or Parameter.ShearModulus:
                Plausible.SolidModulus(value, name);
                break;
            case Parameter.WaterBulkModulus or Parameter.GasBulkModulus:
                Plausible.FluidModulus(value, name);
                break;
            case Parameter.Density:
                Plausible.SolidDensity(value, name);
                break;
            case Parameter.Porosity or Parameter.Saturation or Parameter.CrackDensity or Parameter.FractureDensity:
                Plausible.Fraction(value, name);
                break;
            case Parameter.AspectRatio:
                InputException.RequirePositive(value, name);
                InputException.RequireWithin(value, 1e-12, GreatestAspectRatio, name);
                break;
            case Parameter.Frequency:
                InputException.RequireWithin(value, 0, GreatestFrequency, name);
                break;
            case Parameter.WaterDensity or Parameter.GasDensity or Parameter.WaterRelaxationTime or Parameter.GasRelaxationTime:
                InputException.RequireNotNegative(value, name);
                break;
            default:
                InputException.RequirePositive(value, name);
                break;
        }
    }

    private static void CheckSound(Parameter modulus, double fastest, double slowest)
    {
        if (fastest is > 0 and < SlowestSound)
        {
            throw new InputException($"{NameOf(modulus)} gives a speed of sound of {fastest:G3} m/s. Give it in Pa, not in MPa or GPa.");
        }

        if (modulus == Parameter.WaterBulkModulus && slowest > FastestSound && double.IsFinite(slowest))
        {
            throw new InputException($"water_density gives a speed of sound of {slowest:G3} m/s. Give it in kg/m³, not in g/cm³.");
        }
    }
}
