using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Dispersion;

/// <summary>Layered models, one a row. The half-space's thickness is ignored or left off.</summary>
public sealed class ModelBatch
{
    private const int MostLayers = 2000;
    private const double MostWavelengths = 10_000;
    private const double MostContrast = 1000;
    private const string OnlyOnTop = " Fluid layers are not supported, except as the first layer, over solid ground.";

    public ModelBatch(Array2D<double> thickness, Array2D<double> vp, Array2D<double> vs, Array2D<double> density)
    {
        (Thickness, Vp, Vs, Density) = (thickness, vp, vs, density);
        InputException.RequireWithin(Layers, 1, MostLayers, "The number of layers in vs");
        InputException.RequireLength(vp.Columns, Layers, "vp");
        InputException.RequireLength(density.Columns, Layers, "density");
        if (thickness.Columns != Layers && thickness.Columns != Layers - 1)
        {
            throw new InputException($"thickness has {thickness.Columns} values, but {Layers} layers need {Layers - 1} or {Layers}.");
        }

        Count = vs.Rows;
        foreach (int rows in (ReadOnlySpan<int>)[thickness.Rows, vp.Rows, density.Rows])
        {
            if (rows != 1 && Count != 1 && rows != Count)
            {
                throw new InputException($"The model arrays hold different numbers of models: {Count} and {rows}.");
            }

            Count = rows == 1 ? Count : rows;
        }
    }

    /// <summary>The number of models. An array of one row is shared by all of them.</summary>
    public int Count { get; }

    public int Layers => Vs.Columns;

    private Array2D<double> Thickness { get; }

    private Array2D<double> Vp { get; }

    private Array2D<double> Vs { get; }

    private Array2D<double> Density { get; }

    /// <summary>Copies a model out, and checks that it is dry, physical and can be solved up to a frequency.</summary>
    internal void Read(int index, double highestFrequency, LayeredModel model)
    {
        RequireDry(index);
        ReadWithWater(index, highestFrequency, model);
    }

    /// <summary>As <see cref="Read"/>, but the first layer may be water.</summary>
    internal void ReadWithWater(int index, double highestFrequency, LayeredModel model)
    {
        RowOf(Thickness, index)[..(Layers - 1)].CopyTo(model.Thickness);
        RowOf(Vp, index).CopyTo(model.Vp);
        RowOf(Vs, index).CopyTo(model.Vs);
        RowOf(Density, index).CopyTo(model.Density);
        if (FaultOf(model, highestFrequency) is { } fault)
        {
            throw Refusal(index, fault);
        }
    }

    internal void RequireDry()
    {
        for (int index = 0; index < Count; index++)
        {
            RequireDry(index);
        }
    }

    private void RequireDry(int index)
    {
        if (RowOf(Vs, index)[0] == 0)
        {
            throw Refusal(index,
                "vs is 0 in layer 0, but water is not allowed here. Give solid layers only.");
        }
    }

    private InputException Refusal(int index, string fault) => new(Count > 1 ? $"Model {index}: {fault}" : fault);

    private static Span<double> RowOf(Array2D<double> values, int index) => values.Row(values.Rows == 1 ? 0 : index);

    private static string? FaultOf(LayeredModel model, double highestFrequency)
    {
        double time = 0, slowest = double.MaxValue, fastest = 0;
        for (int layer = 0; layer < model.Layers; layer++)
        {
            (double vp, double vs) = (model.Vp[layer], model.Vs[layer]);
            double thickness = layer < model.Layers - 1 ? model.Thickness[layer] : 1;
            bool isWater = layer == 0 && model.HasWater && model.Layers > 1;
            string? fault = Unusable(thickness, "thickness", layer, "")
                ?? (isWater ? null : Unusable(vs, "vs", layer, OnlyOnTop))
                ?? Unusable(vp, "vp", layer, "")
                ?? Unusable(model.Density[layer], "density", layer, "");
            if (fault is not null)
            {
                return fault;
            }

            if (isWater)
            {
                time += thickness / vp;
                continue;
            }

            if (!Elasticity.IsStable(vp, vs))
            {
                return $"vp is {vp:G6} and vs is {vs:G6} in layer {layer}, which makes the bulk modulus negative. "
                    + "vp must exceed 1.155 vs: check the order and the units of the two.";
            }

            time += layer < model.Layers - 1 ? thickness / vs : 0;
            (slowest, fastest) = (Math.Min(slowest, vs), Math.Max(fastest, vs));
        }

        return fastest > MostContrast * slowest ? $"vs runs from {slowest:G6} to {fastest:G6}, more than {MostContrast}-fold. Check its units."
            : time * highestFrequency > MostWavelengths
            ? $"The layers are {time * highestFrequency:G3} wavelengths thick at a frequency of {highestFrequency:G6} Hz; the limit is {MostWavelengths}. "
                + "Check that thickness is in m, vs in m/s and frequency in Hz."
            : null;
    }

    private static string? Unusable(double value, string name, int layer, string remark) =>
        value is >= 1e-12 and <= 1e12 ? null : $"{name} is {value:G6} in layer {layer}, and must be a positive, finite number in SI units.{(value == 0 ? remark : "")}";
}
