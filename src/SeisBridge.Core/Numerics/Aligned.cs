using System.Runtime.CompilerServices;

namespace SeisBridge.Numerics;

/// <summary>Scratch memory that starts on a cache line, so that no vector straddles two.</summary>
internal static class Aligned
{
    private const int LineBytes = 64;

    public static unsafe Memory<T> Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateArray<T>(length + (LineBytes / sizeof(T)), pinned: true);
        int past = (int)((nuint)Unsafe.AsPointer(ref array[0]) % LineBytes);
        return array.AsMemory((LineBytes - past) / sizeof(T), length);
    }
}
