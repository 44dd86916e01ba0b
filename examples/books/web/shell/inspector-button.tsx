import { useContainer } from 'headwaters/react';
import { useEffect, useState, type ReactNode } from 'react';

export function InspectorButton(): ReactNode {
  const container = useContainer();
  const [isOpen, setOpen] = useState(false);

  useEffect(() => {
    if (!isOpen) return;
    // Imported on demand, so that it costs nothing until somebody asks for it.
    const mounting = import('headwaters/devtools').then(({ mountInspector }) => mountInspector(container));
    return () => void mounting.then((unmount) => unmount());
  }, [container, isOpen]);

  return (
    <button type="button" className="button" aria-pressed={isOpen} onClick={() => setOpen(!isOpen)}>
      Inspector
    </button>
  );
}
