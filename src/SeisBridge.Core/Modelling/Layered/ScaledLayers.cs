using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>One layer at one frequency, the same in every lane.</summary>
internal struct ScaledLayer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Vector<T> Thickness;
    public Vector<T> DensityPower;
    public ComplexLanes<T> Rigidity;

    /// <summary>(ω/Vs)².</summary>
    public ComplexLanes<T> Shear;

    public ComplexLanes<T> InverseShear;

    /// <summary>(Vs/Vp)².</summary>
    public ComplexLanes<T> Ratio;
}

/// <summary>
/// The ground at one frequency, in units of its top layer's shear wavenumber and rigidity, which keeps
/// single precision in range from a laboratory tank to a basin. One instance serves one thread.
/// </summary>
internal sealed class ScaledLayers<T>(int count)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private ScaledLayer<T> water;

    public ScaledLayer<T>[] Layers { get; } = new ScaledLayer<T>[count];

    /// <summary>The unit of length, in m.</summary>
    public double Length { get; private set; }

    /// <summary>The unit of compliance, in m/Pa.</summary>
    public double Compliance { get; private set; }

    /// <summary>With −ρω² in place of a rigidity, and (ω/Vp)² as its shear term.</summary>
    public ref readonly ScaledLayer<T> Water => ref water;

    public bool HasWater { get; private set; }

    /// <summary>How far S waves must have decayed, in nepers, for the ground below to make no difference.</summary>
    public static Vector<T> HiddenDecay => Lanes.Of<T>(typeof(T) == typeof(float) ? 8 : 16);

    public void Set(ViscoelasticGround ground, Complex omega)
    {
        (double[] thickness, double[] vp, double[] vs, double[] density) = ground.Elastic;
        double rigidity = density[0] * vs[0] * vs[0];
        Length = vs[0] / omega.Magnitude;
        Compliance = Length / rigidity;
        Complex log = ground.LogFrequency(omega), square = omega * omega * Length * Length;
        for (int i = 0; i < Layers.Length; i++)
        {
            Complex s = vs[i] * vs[i] * ViscoelasticGround.ModulusFactor(ground.ShearLoss[i], log);
            Complex p = vp[i] * vp[i] * ViscoelasticGround.ModulusFactor(ground.CompressionLoss[i], log);
            ref ScaledLayer<T> layer = ref Layers[i];
            layer.Thickness = Lanes.Of<T>(i < thickness.Length ? thickness[i] / Length : 0);
            layer.DensityPower = Lanes.Of<T>(ground.DensityPower);
            layer.Rigidity = new(s * (density[i] / rigidity));
            layer.Shear = new(square / s);
            layer.InverseShear = ComplexLanes<T>.Inverse(layer.Shear);
            layer.Ratio = new(s / p);
        }

        HasWater = ground.Water is not null;
        if (ground.Water is { } above)
        {
            water.Thickness = Lanes.Of<T>(above.Depth / Length);
            water.Rigidity = new(-square * (above.Density / rigidity));
            water.Shear = new(square / (above.Speed * above.Speed));
        }
    }
}
