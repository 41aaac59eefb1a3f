using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SeisBridge.Numerics;

/// <summary>Scratch memory that starts on a cache line, so that no vector straddles two.</summary>
internal static unsafe class Aligned
{
    private const int LineBytes = 64;

    /// <summary>An array that never moves, and holds <paramref name="length"/> values from its <see cref="Start"/> on.</summary>
    public static T[] Pinned<T>(int length)
        where T : unmanaged => GC.AllocateArray<T>(checked(length + (LineBytes / sizeof(T))), pinned: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T* Start<T>(T[] pinned)
        where T : unmanaged => (T*)NextLine(Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void* NextLine(void* address) => (void*)(((nint)address + LineBytes - 1) & -LineBytes);

    public static Memory<T> Allocate<T>(int length)
        where T : unmanaged
    {
        T[] pinned = Pinned<T>(length);
        return pinned.AsMemory((int)(Start(pinned) - (T*)Unsafe.AsPointer(ref pinned[0])), length);
    }
}
