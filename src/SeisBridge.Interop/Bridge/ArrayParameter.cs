using System.Buffers;
using System.Numerics;
using System.Reflection;
using Newtonsoft.Json;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Bridge;

/// <summary>A parameter that crosses by address: T[] (copied), ReadOnlyMemory, or Array2D; with [Out], Memory or Array2D.</summary>
internal abstract class ArrayParameter(Type container, bool isOutput)
{
    public abstract string NumPyType { get; }

    public int Dimensions => container == typeof(Array2D<>) ? 2 : 1;

    public bool IsOutput => isOutput;

    protected Type Container => container;

    public static ArrayParameter? For(ParameterInfo parameter)
    {
        Type type = Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType;
        Type? container = type.IsSZArray ? typeof(Array) : type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (container != typeof(Array) && container != typeof(ReadOnlyMemory<>) && container != typeof(Memory<>) && container != typeof(Array2D<>))
        {
            return null;
        }

        Type element = type.GetElementType() ?? type.GenericTypeArguments[0];
        bool isOutput = parameter.IsOut || container == typeof(Memory<>);
        return NumPyTypeOf(element) is null
            ? null
            : (ArrayParameter?)Activator.CreateInstance(typeof(ArrayParameter<>).MakeGenericType(element), container, isOutput);
    }

    public static string? NumPyTypeOf(Type element) =>
        element == typeof(double) ? "f8"
        : element == typeof(float) ? "f4"
        : element == typeof(int) ? "i4"
        : element == typeof(long) ? "i8"
        : element == typeof(byte) ? "u1"
        : element == typeof(bool) ? "b1"
        : element == typeof(Complex) ? "c16"
        : null;

    /// <summary>Reads [address, rows] or [address, rows, columns], from the opening bracket on.</summary>
    public object Read(JsonReader reader)
    {
        reader.Read();
        long address = (long)reader.Value!;
        int rows = reader.ReadAsInt32()!.Value;
        int columns = Dimensions == 2 ? reader.ReadAsInt32()!.Value : 1;
        reader.Read();
        return Wrap(address, rows, columns);
    }

    protected abstract object Wrap(long address, int rows, int columns);
}

internal sealed unsafe class ArrayParameter<T>(Type container, bool isOutput) : ArrayParameter(container, isOutput)
    where T : unmanaged
{
    public override string NumPyType => NumPyTypeOf(typeof(T))!;

    protected override object Wrap(long address, int rows, int columns)
    {
        Memory<T> memory = new BorrowedMemory(address, checked(rows * columns)).Memory;
        return Container == typeof(Array) ? memory.ToArray()
            : Container == typeof(Array2D<>) ? new Array2D<T>(memory, rows, columns)
            : Container == typeof(Memory<>) ? (object)memory
            : (ReadOnlyMemory<T>)memory;
    }

    /// <summary>NumPy's memory, which Python keeps alive until the call has stopped.</summary>
    private sealed class BorrowedMemory(long address, int length) : MemoryManager<T>
    {
        public override Span<T> GetSpan() => new((T*)address, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new((T*)address + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
