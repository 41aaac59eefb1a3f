using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SeisBridge.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace SeisBridge.RockPhysics;

/// <summary>Feeds checked inputs to the kernel, a tile of vectors at a time.</summary>
internal static class ChapmanBatch
{
    private const int KernelsInTile = 8;

    [ThreadStatic]
    private static Memory<byte> storage;

    public static void Evaluate(ChapmanInputs inputs, ViscosityMixing mixing, ChapmanOutputs outputs, int start, int length)
    {
        storage = storage.IsEmpty ? Aligned.Allocate<byte>(KernelsInTile * Unsafe.SizeOf<ChapmanKernel>()) : storage;
        Span<ChapmanKernel> tile = MemoryMarshal.Cast<byte, ChapmanKernel>(storage.Span);
        Parameter[] varying = Array.FindAll(ChapmanInputs.Parameters, parameter => inputs[parameter].Length > 1);
        bool matrixVaries = Array.Exists(varying, ChapmanKernel.ShapesMatrix);
        foreach (Parameter parameter in ChapmanInputs.Parameters)
        {
            tile[0].Inputs[(int)parameter] = new Lanes(inputs[parameter].Span[0]);
        }

        tile[0].PrepareMatrix();
        tile[1..].Fill(tile[0]);
        for (int done = 0; done < length; done += KernelsInTile * Lanes.Count)
        {
            int count = Math.Min(KernelsInTile * Lanes.Count, length - done);
            Span<ChapmanKernel> kernels = tile[..((count + Lanes.Count - 1) / Lanes.Count)];
            foreach (Parameter parameter in varying)
            {
                Load(inputs[parameter].Span.Slice(start + done, count), (int)parameter, kernels);
            }

            for (int i = 0; matrixVaries && i < kernels.Length; i++)
            {
                kernels[i].PrepareMatrix();
            }

            ChapmanKernel.Evaluate(kernels, mixing);
            if (!outputs.Stiffness.Values.IsEmpty)
            {
                StoreStiffness(kernels, outputs.Stiffness.Values.Span[(start + done)..], outputs.Physical.Length, count);
            }

            StoreVertical(kernels, outputs.Vertical.Values.Span[(start + done)..], outputs.Physical.Length, count);
            StoreFlags(kernels, outputs.Physical.Span.Slice(start + done, count));
        }
    }

    /// <summary>Lanes beyond the last rock repeat it.</summary>
    private static void Load(ReadOnlySpan<double> values, int parameter, Span<ChapmanKernel> kernels)
    {
        ReadOnlySpan<Lanes> whole = MemoryMarshal.Cast<double, Lanes>(values);
        for (int i = 0; i < whole.Length; i++)
        {
            kernels[i].Inputs[parameter] = whole[i];
        }

        if (whole.Length < kernels.Length)
        {
            kernels[^1].Inputs[parameter] = VectorMath.LoadPadded(values, whole.Length * Lanes.Count);
        }
    }

    private static void StoreStiffness(Span<ChapmanKernel> kernels, Span<Complex> rows, int stride, int count)
    {
        for (int i = 0, at = 0; i < kernels.Length; i++, at += Lanes.Count)
        {
            int used = Math.Min(Lanes.Count, count - at);
            Interleave(ref kernels[i].C11, rows.Slice(at, used));
            Interleave(ref kernels[i].C33, rows.Slice(at + stride, used));
            Interleave(ref kernels[i].C12, rows.Slice(at + (2 * stride), used));
            Interleave(ref kernels[i].C13, rows.Slice(at + (3 * stride), used));
            Interleave(ref kernels[i].C44, rows.Slice(at + (4 * stride), used));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Interleave(ref ComplexLanes lanes, Span<Complex> destination)
    {
        if (Lanes.Count == Vector512<double>.Count && destination.Length == Lanes.Count && Avx512F.IsSupported)
        {
            Vector512<double> re = lanes.Real.AsVector512(), im = lanes.Imaginary.AsVector512();
            ref double first = ref Unsafe.As<Complex, double>(ref destination[0]);
            Avx512F.PermuteVar8x64x2(re, Vector512.Create(0, 8, 1, 9, 2, 10, 3, 11), im).StoreUnsafe(ref first);
            Avx512F.PermuteVar8x64x2(re, Vector512.Create(4, 12, 5, 13, 6, 14, 7, 15), im).StoreUnsafe(ref first, 8);
            return;
        }

        if (Lanes.Count == Vector256<double>.Count && destination.Length == Lanes.Count && Avx.IsSupported)
        {
            Vector256<double> re = lanes.Real.AsVector256(), im = lanes.Imaginary.AsVector256();
            Vector256<double> even = Avx.UnpackLow(re, im), odd = Avx.UnpackHigh(re, im);
            ref double first = ref Unsafe.As<Complex, double>(ref destination[0]);
            Avx.Permute2x128(even, odd, 0x20).StoreUnsafe(ref first);
            Avx.Permute2x128(even, odd, 0x31).StoreUnsafe(ref first, 4);
            return;
        }

        ref double parts = ref Unsafe.As<ComplexLanes, double>(ref lanes);
        int lane = 0;
        for (; lane + 1 < destination.Length; lane += 2)
        {
            ref double pair = ref Unsafe.As<Complex, double>(ref destination[lane]);
            Vector128<double> real = Vector128.LoadUnsafe(ref parts, (nuint)lane), imaginary = Vector128.LoadUnsafe(ref parts, (nuint)(lane + Lanes.Count));
            Vector128.StoreUnsafe(Vector128.Create(real[0], imaginary[0]), ref pair);
            Vector128.StoreUnsafe(Vector128.Create(real[1], imaginary[1]), ref pair, 2);
        }

        if (lane < destination.Length)
        {
            destination[lane] = new Complex(Unsafe.Add(ref parts, lane), Unsafe.Add(ref parts, lane + Lanes.Count));
        }
    }

    private static void StoreVertical(Span<ChapmanKernel> kernels, Span<double> rows, int stride, int count)
    {
        for (int i = 0, at = 0; i < kernels.Length; i++, at += Lanes.Count)
        {
            ref ChapmanKernel kernel = ref kernels[i];
            int used = Math.Min(Lanes.Count, count - at);
            Store(kernel.Density, rows.Slice(at + (ChapmanOutputs.Density * stride), used));
            Store(kernel.C11.PhaseVelocity(kernel.Density), rows.Slice(at + (ChapmanOutputs.Vp * stride), used));
            Store(kernel.C66.PhaseVelocity(kernel.Density), rows.Slice(at + (ChapmanOutputs.Vs * stride), used));
            Store(kernel.C44.PhaseVelocity(kernel.Density), rows.Slice(at + (ChapmanOutputs.SlowVs * stride), used));
            Store(kernel.C11.Imaginary / kernel.C11.Real, rows.Slice(at + (ChapmanOutputs.InverseQ * stride), used));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Lanes lanes, Span<double> destination)
    {
        if (!lanes.TryCopyTo(destination))
        {
            VectorMath.StoreClipped(lanes, destination, 0);
        }
    }

    private static void StoreFlags(Span<ChapmanKernel> kernels, Span<bool> physical)
    {
        physical.Fill(true);
        for (int i = 0, at = 0; i < kernels.Length; i++, at += Lanes.Count)
        {
            InputException.Require(
                Vector.GreaterThanOrEqualAll(kernels[i].PorePorosity, new Lanes(-1e-15)),
                "porosity is less than the cracks and fractures alone take up, 4π/3 × aspect_ratio × (crack_density + fracture_density).");
            Vector<long> stable = kernels[i].IsStable();
            for (int lane = 0; stable != Vector<long>.AllBitsSet && lane < Math.Min(Lanes.Count, physical.Length - at); lane++)
            {
                physical[at + lane] = stable[lane] != 0;
            }
        }
    }
}
