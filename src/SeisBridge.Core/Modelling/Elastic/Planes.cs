using System.Runtime.InteropServices;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling;

/// <summary>Zeroed grids of floats whose rows start on cache lines, with a margin for the stencil on every side.</summary>
internal sealed unsafe class Planes : IDisposable
{
    /// <summary>Floats in a cache line, and in the widest vector. Column counts are multiples of it.</summary>
    public const int Line = 16;

    /// <summary>How many cells the stencil reaches each way.</summary>
    public const int Reach = 2;

    private readonly void* allocation;
    private readonly float* origin;

    public Planes(int count, int rows, int columns)
    {
        // Odd numbers of lines keep neighbouring rows and planes out of each other's cache sets.
        Pitch = Line * (((columns / Line) + 1) | 1);
        Size = Pitch * ((rows + (2 * Reach) + 1) | 1);
        allocation = NativeMemory.AllocZeroed((nuint)((count * Size) + (2 * Line)), sizeof(float));
        origin = (float*)Aligned.NextLine(allocation) + (Reach * Pitch) + Line;
    }

    /// <summary>Floats from one row to the next.</summary>
    public nint Pitch { get; }

    /// <summary>Floats from one plane to the next.</summary>
    public nint Size { get; }

    public ref float this[int plane, int row, int column] => ref *At(plane, row, column);

    public float* At(int plane, int row, int column) => origin + (plane * Size) + (row * Pitch) + column;

    public void Dispose() => NativeMemory.Free(allocation);
}
