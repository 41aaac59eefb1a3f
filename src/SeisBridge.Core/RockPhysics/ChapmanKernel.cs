using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace SeisBridge.RockPhysics;

/// <summary>
/// Chapman's (2003) stiffnesses for one rock in each SIMD lane, with the fracture normal along x3 and
/// the time factor exp(+iωt). Symbols are those of docs/rock-physics.md.
/// </summary>
internal struct ChapmanKernel
{
    public ParameterLanes Inputs;
    public ComplexLanes C11, C33, C12, C13, C44;
    public Lanes Density;

    /// <summary>What is left of the porosity after cracks and fractures have taken theirs.</summary>
    public Lanes PorePorosity;

    // These depend only on the matrix and the shapes in it.
    private Lanes sigma, soft, gammaScale, gammaPrimeScale, slip, bulkFactor, shearFactor, perGrain;

    private Lanes fluidModulus, relaxationTime, crackPorosity, fracturePorosity;

    // Pressures in pores (D), microcracks (G) and fractures (F), per unit of applied stress.
    private ComplexLanes d1, d2, g1, g2, g3, f1, f2;

    private static Lanes One => Lanes.One;

    public readonly ComplexLanes C66 => (C11 - C12) * new Lanes(0.5);

    /// <summary>Set where the real stiffness matrix is positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<long> IsStable() =>
        Vector.GreaterThan(C44.Real, Lanes.Zero) & Vector.GreaterThan(C33.Real, Lanes.Zero) & Vector.GreaterThan(C11.Real, C12.Real)
        & Vector.GreaterThan((C11.Real + C12.Real) * C33.Real, 2 * C13.Real * C13.Real);

    /// <summary>Whether <see cref="PrepareMatrix"/> must run again when this parameter changes.</summary>
    public static bool ShapesMatrix(Parameter parameter) =>
        parameter is Parameter.BulkModulus or Parameter.ShearModulus or Parameter.AspectRatio or Parameter.GrainSize;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void PrepareMatrix()
    {
        Lanes bulk = Input(Parameter.BulkModulus), shear = Input(Parameter.ShearModulus), aspect = Input(Parameter.AspectRatio);
        Lanes poisson = ((3 * bulk) - (2 * shear)) / ((6 * bulk) + (2 * shear));
        sigma = Math.PI / 2 * shear * aspect / (One - poisson);
        soft = One / sigma;
        gammaScale = new Lanes(3 * Math.PI / 8) / (One - poisson);
        gammaPrimeScale = new Lanes(3 * Math.PI / 8) / (One + poisson);
        slip = 16 / (15 * Math.PI) * shear * (One - poisson) / (aspect * (new Lanes(2) - poisson));
        bulkFactor = One + (0.75 * bulk / shear);
        shearFactor = 15 * shear * (One - poisson) / (new Lanes(7) - (5 * poisson));
        perGrain = One / Input(Parameter.GrainSize);
    }

    /// <summary>Each step runs through all the kernels, so that their long chains of divisions overlap.</summary>
    public static void Evaluate(Span<ChapmanKernel> kernels, ViscosityMixing mixing)
    {
        foreach (ref ChapmanKernel kernel in kernels)
        {
            kernel.MixFluids(mixing);
            kernel.SplitPorosity();
        }

        foreach (ref ChapmanKernel kernel in kernels)
        {
            kernel.SolvePressures();
        }

        foreach (ref ChapmanKernel kernel in kernels)
        {
            kernel.SumStiffnesses();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes Input(Parameter parameter) => Inputs[(int)parameter];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MixFluids(ViscosityMixing mixing)
    {
        Lanes wet = Input(Parameter.Saturation), dry = One - wet, porosity = Input(Parameter.Porosity);
        Lanes water = Input(Parameter.WaterBulkModulus), gas = Input(Parameter.GasBulkModulus);

        // Wood's mean, written so that a modulus of zero (empty pores) is allowed.
        Lanes weight = (wet * gas) + (dry * water);
        fluidModulus = Vector.ConditionalSelect(Vector.Equals(weight, Lanes.Zero), (wet * water) + (dry * gas), water * gas / weight);

        Lanes fluidDensity = (wet * Input(Parameter.WaterDensity)) + (dry * Input(Parameter.GasDensity));
        Density = ((One - porosity) * Input(Parameter.Density)) + (porosity * fluidDensity);

        Lanes share = mixing == ViscosityMixing.Linear ? wet : ViscousShare(mixing);
        relaxationTime = (share * Input(Parameter.WaterRelaxationTime)) + ((One - share) * Input(Parameter.GasRelaxationTime));
    }

    /// <summary>How far the mixture's viscosity lies from the gas's towards the water's.</summary>
    private readonly Lanes ViscousShare(ViscosityMixing mixing)
    {
        Lanes wet = Input(Parameter.Saturation), ratio = Input(Parameter.WaterViscosity) / Input(Parameter.GasViscosity);
        Lanes mixed = mixing == ViscosityMixing.Geometric ? Vector.Exp(wet * Vector.Log(ratio)) : One / ((wet / ratio) + One - wet);
        return Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(ratio - One), new Lanes(1e-8)), wet, (mixed - One) / (ratio - One));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SplitPorosity()
    {
        Lanes aspect = Input(Parameter.AspectRatio);
        crackPorosity = 4 * Math.PI / 3 * aspect * Input(Parameter.CrackDensity);
        fracturePorosity = 4 * Math.PI / 3 * aspect * Input(Parameter.FractureDensity);
        PorePorosity = Input(Parameter.Porosity) - crackPorosity - fracturePorosity;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SolvePressures()
    {
        Lanes compliance = One / (fluidModulus + sigma), k = fluidModulus * compliance;
        Lanes gamma = gammaScale * (fluidModulus + (4.0 / 3 * Input(Parameter.ShearModulus))) * compliance;
        Lanes gammaPrime = gammaPrimeScale * k;

        // The floor keeps a rock without pores or cracks finite.
        Lanes storage = One / Vector.MaxNative(crackPorosity + (Input(Parameter.AspectRatio) * PorePorosity), new Lanes(1e-60));
        Lanes iota = crackPorosity * storage, rest = One - iota, beta = fracturePorosity * storage;

        Lanes micro = 2 * Math.PI * Input(Parameter.Frequency) * relaxationTime;
        Lanes meso = micro * Input(Parameter.FractureSize) * perGrain;
        Lanes microScale = One / (One + (micro * micro)), mesoScale = One / (One + (meso * meso));
        var a = new ComplexLanes(micro * micro * microScale, micro * microScale);
        var b = new ComplexLanes(mesoScale, -meso * mesoScale);
        ComplexLanes c = (a * (gamma - One)) + One;

        ComplexLanes betaB = b * beta, coupled = betaB + One, squirt = a * (iota * ((1.0 / 3 * k) - gammaPrime));
        ComplexLanes inverse = ((betaB + gamma) * rest).Plus(c * coupled, iota).Reciprocal();
        d1 = (new ComplexLanes((1.0 / 3 * iota * k) + (rest * gammaPrime), Lanes.Zero) - (squirt * coupled)) * inverse;
        d2 = betaB * k * inverse;
        g1 = a * k;
        g2 = (c * d1) - (a * gammaPrime);
        g3 = c * d2;

        ComplexLanes feed = (c * iota) + rest;
        f1 = b * ((feed * d1) + squirt);
        f2 = (b * ((feed * d2) + -k)) + k;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SumStiffnesses()
    {
        Lanes bulk = Input(Parameter.BulkModulus), shear = Input(Parameter.ShearModulus);
        Lanes lambda = bulk - (2.0 / 3 * shear), longitudinal = lambda + (2 * shear);
        Lanes l2 = (bulk * bulk) + (16.0 / 45 * shear * shear), l4 = (bulk * bulk) - (8.0 / 45 * shear * shear);

        // Every stiffness is linear in m and n of the manual's table, so their factors are found once.
        Lanes crack = crackPorosity * (One + (bulk * soft)), pore = PorePorosity * bulkFactor;
        ComplexLanes shared = (((g2 * crack).Plus(d1, pore).Plus(f1, fracturePorosity) * new Lanes(3)).Plus(g1, crackPorosity) + -pore) * bulk;
        ComplexLanes perM = (g3 * crack).Plus(d2, pore).Plus(f2.Plus(f1, 3 * bulk * soft), fracturePorosity);
        ComplexLanes perN = (f2 + -One) * (fracturePorosity * soft), perL = (g1 + -One) * (crackPorosity * soft);
        Lanes distortion = (crackPorosity * slip) + (2.0 / 3 * PorePorosity * shearFactor);
        ComplexLanes diagonal = shared.Plus(perL, l2) + (longitudinal - (2 * distortion));
        ComplexLanes offDiagonal = shared.Plus(perL, l4) + (lambda + distortion);

        ComplexLanes inPlane = perM.Plus(perN, lambda) * lambda;
        C11 = diagonal + inPlane;
        C12 = offDiagonal + inPlane;
        C33 = diagonal.Plus(perM.Plus(perN, longitudinal), longitudinal);
        C13 = offDiagonal.Plus(perM, lambda + shear).Plus(perN, lambda * longitudinal);
        C44 = (perL * (4.0 / 15 * shear * shear)) + (shear - (1.5 * distortion) - (3.75 * fracturePorosity * slip));
    }
}

[InlineArray(ChapmanInputs.ParameterCount)]
internal struct ParameterLanes
{
    private Lanes first;
}
